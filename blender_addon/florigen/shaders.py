"""The node groups that all plants share. formats/extensions/ says what they must do."""

from collections.abc import Mapping

import bpy

from .nodes import Graph, Source, shader_group

_BLADE_CONTROLS: Mapping[str, float | tuple[float, float, float]] = {
    "Color": (0.05, 0.1, 0.01),
    "Transmission": (0.06, 0.12, 0.0),
    "Underside": 0.3,
    "Roughness": 0.45,
    "Relief": 0.5,
    "Relief Depth": 0.0003,
}

_BARK_CONTROLS: Mapping[str, float | tuple[float, float, float]] = {
    "Color": (0.2, 0.15, 0.1),
    "Young Color": (0.09, 0.06, 0.03),
    "Ridge Color": (0.13, 0.11, 0.09),
    "Fissure Color": (0.03, 0.025, 0.02),
    "Roughness": 0.7,
    "Relief": (0.5, 0.5, 0.5),
    "Fissure Depth": 0.02,
    "Maturity": 1.0,
    "Fissuring": 0.0,
}


def _blade(graph: Graph, controls: Mapping[str, Source]) -> Source:
    beneath = graph.node("ShaderNodeNewGeometry").outputs["Backfacing"]
    paleness = graph.math("MULTIPLY", beneath, controls["Underside"])
    color = graph.mix_color(paleness, controls["Color"], (0.22, 0.27, 0.19))
    normal = graph.value(
        "ShaderNodeBump", {"Height": controls["Relief"], "Distance": controls["Relief Depth"]}
    )
    reflection = graph.value(
        "ShaderNodeBsdfPrincipled",
        {
            "Base Color": color,
            "Roughness": graph.mix(beneath, controls["Roughness"], 0.7),
            "IOR": 1.42,
            "Normal": normal,
        },
    )
    glow = graph.value("ShaderNodeBsdfTranslucent", {"Color": controls["Transmission"]})
    # Both lobes are measured shares of the light. A mix would halve them.
    return graph.value("ShaderNodeAddShader", {"Shader": reflection, "Shader_001": glow})


def _bark(graph: Graph, controls: Mapping[str, Source]) -> Source:
    relief = graph.node("ShaderNodeSeparateColor", {"Color": controls["Relief"]}).outputs
    skin, ridges, cracks_at = relief["Red"], relief["Green"], relief["Blue"]
    maturity = controls["Maturity"]
    cracked = graph.smoothstep(
        -0.04, 0.04, graph.math("SUBTRACT", controls["Fissuring"], cracks_at)
    )
    old = graph.mix_color(
        graph.smoothstep(0.2, 1, ridges), controls["Fissure Color"], controls["Ridge Color"]
    )
    smooth = graph.mix_color(maturity, controls["Young Color"], controls["Color"])
    fine_height = graph.math("MULTIPLY", graph.math("SUBTRACT", skin, 0.5), maturity)
    height = graph.mix(cracked, graph.math("MULTIPLY_ADD", fine_height, 0.3, 0.7), ridges)
    return graph.value(
        "ShaderNodeBsdfPrincipled",
        {
            "Base Color": graph.mix_color(cracked, smooth, old),
            "Roughness": graph.mix(cracked, controls["Roughness"], 0.9),
            "Specular IOR Level": 0.25,
            "Normal": graph.value(
                "ShaderNodeBump", {"Height": height, "Distance": controls["Fissure Depth"]}
            ),
        },
    )


def blade_group() -> bpy.types.NodeTree:
    return shader_group("Florigen Blade", _BLADE_CONTROLS, _blade)


def bark_group() -> bpy.types.NodeTree:
    return shader_group("Florigen Bark", _BARK_CONTROLS, _bark)
