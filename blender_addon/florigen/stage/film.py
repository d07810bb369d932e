"""Cycles' settings and the exposure."""

import bpy

# In stops. With it, a grey card that faces the stage's sun comes out a stop above middle grey, as
# a photographer sets it for foliage, which is darker than the card.
EXPOSURE = -4.0


def set_up_film(scene: bpy.types.Scene, size: tuple[int, int], samples: int) -> None:
    scene.render.engine = "CYCLES"
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.resolution_percentage = 100
    cycles = scene.cycles
    cycles.samples = samples
    cycles.adaptive_threshold = 0.02
    cycles.use_denoising = True
    cycles.denoiser = "OPENIMAGEDENOISE"
    # The albedo pass holds the leaves' edges, and filtering it first would smear them.
    cycles.denoising_prefilter = "FAST"
    cycles.filter_width = 1.2
    # Light reaches the inside of a crown only through many leaves.
    cycles.max_bounces = 12
    cycles.diffuse_bounces = cycles.transmission_bounces = 10
    cycles.glossy_bounces = 3
    cycles.caustics_reflective = cycles.caustics_refractive = False
    cycles.use_light_tree = False
    # On the film and not in the view, so that an EXR is exposed too.
    cycles.film_exposure = 2**EXPOSURE
    scene.view_settings.view_transform = "Khronos PBR Neutral"
