import bpy
import florigen
import pytest
from florigen.document import live
from florigen.engine.resident import end_idle_residents


@pytest.fixture(autouse=True)
def scene():
    bpy.ops.wm.read_factory_settings(use_empty=True)
    yield bpy.context.scene
    live.cancel()
    end_idle_residents()


@pytest.fixture
def add_on(scene):
    florigen.register()
    yield bpy.context.window_manager
    florigen.unregister()
