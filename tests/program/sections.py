"""Small parameter files of Mohr-Coulomb soils, which say nothing of their flow."""

import math


def _section(application, regions, soils, more=""):
    text = f"set Application = {application}\nsubsection Geometry\nset Type = regions\n"
    for name, polygon in regions.items():
        text += f"subsection Region {name}\nset Polygon = {polygon}\nend\n"
    text += "end\n"
    for name, (cohesion, friction) in soils.items():
        text += (f"subsection Material {name}\nset Model = mohr-coulomb\nset Unit weight = 20\n"
                 f"set Cohesion = {cohesion}\nset Friction angle = {friction}\n{more}end\n")
    return text


def ground(regions, **soils):
    """Each soil is its cohesion and its friction angle."""
    return _section("slope", regions, soils)


def stages(regions, plan, **soils):
    return _section("staged", regions, soils,
                    "set Young modulus = 30000\nset Poisson ratio = 0.3\n") + plan


def factor(outcome):
    return outcome.summary["factor_of_safety"]


def tangent(degrees):
    return math.tan(math.radians(degrees))
