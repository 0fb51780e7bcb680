"""Dawson's slope as a surveyor would give it: many points, each a little off."""

import random

from random_slopes import Point, points, section


def surveyed_ground(count: int, noise: float, seed: int = 1) -> list[Point]:
    """From left to right. `noise` is the standard deviation of the levels."""
    draw = random.Random(seed)
    places = [35 * index / (count - 1) for index in range(count)]
    return [(x, min(max(30 - x, 5), 15) + draw.gauss(0, noise)) for x in places]


def slope_under(ground: list[Point]) -> str:
    """The text of a parameter file."""
    region = section("Region soil", {"Polygon": points([(0, 0), (35, 0), *reversed(ground)])})
    return (f"set Application = slope\nsubsection Geometry\nset Type = regions\n{region}end\n"
            + section("Material soil", {"Model": "mohr-coulomb", "Unit weight": 20,
                                        "Cohesion": 12.38, "Friction angle": 20,
                                        "Flow": "associated"}))
