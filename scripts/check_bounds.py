"""Checks the fields behind a run's bounds, at random points: check_bounds.py FOLDER [SUFFIX].

It shares no code with the solver. It fits polynomials to the values in the VTU files, and confirms
equilibrium and yield for the lower bound, and the flow rule and the power for the upper. It takes
the loads and the reduced strengths from those files. Members and curved envelopes are left out.
"""

import base64
import sys
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]
TOLERANCE = 1e-5
RIGID, STRAIGHT, WITH_CUT_OFF = 0, 1, 2
DRAW = np.random.default_rng(1)


def unpack(text: str) -> bytes:
    """Argil packs an array as one block, after a header of 44 letters."""
    return zlib.decompress(base64.b64decode(text[44:])) if text[44:] else b""


def read(file: Path) -> dict[str, Array]:
    """Each array, as [cell, node, component] if it is one of the points'."""
    root = ElementTree.parse(file).getroot()
    cells = int(next(root.iter("Piece")).attrib["NumberOfCells"])
    arrays = {}
    for group in root.iter():
        for entry in group.findall("DataArray"):
            values = np.frombuffer(unpack(entry.text or ""), entry.attrib["type"].lower())
            width = int(entry.get("NumberOfComponents", "1"))
            shape = {"Points": (cells, -1, width), "PointData": (cells, -1, width),
                     "CellData": (cells, width)}.get(group.tag, (-1,))
            arrays[entry.get("Name", "points")] = values.reshape(shape)
    return arrays


class Bound:
    """The triangles of one bound. Places are local: (0, 0), (1, 0) and (0, 1) at the corners."""

    def __init__(self, stem: Path) -> None:
        self.data = read(stem.with_name(stem.name + ".vtu"))
        self.sides = read(stem.with_name(stem.name + "_sides.vtu"))
        self.points = self.data["points"][..., :2]
        self.all = np.arange(len(self.points))
        self.axes = self.points[:, 1:3] - self.points[:, :1]
        self.areas = np.linalg.det(self.axes) / 2
        degree = round(np.sqrt(2 * self.points.shape[1] + 0.25) - 1.5)
        self.powers = np.array([(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)])
        nodes = np.round(degree * self.local(self.all[:1], self.points[:1])[0]) / degree
        self.fit = np.linalg.inv(np.prod(nodes[:, None] ** self.powers, axis=-1))
        self.criterion = self.data["criterion"][:, 0]

    def local(self, cells: Array, places: Array) -> Array:
        return np.asarray((places - self.points[cells, :1]) @ np.linalg.inv(self.axes[cells]))

    def at(self, name: str, local: Array, cells: Array, by: tuple[int, int] = (0, 0)) -> Array:
        terms = np.prod(self.powers ** by * local[..., None, :] ** np.abs(self.powers - by), -1)
        return np.asarray(terms @ self.fit @ self.data[name][cells])

    def gradient(self, name: str, local: Array) -> Array:
        """As [x or y, cell, place, component]."""
        slopes = np.array([self.at(name, local, self.all, by) for by in [(1, 0), (0, 1)]])
        return np.asarray(np.einsum("cxl,lcpk->xcpk", np.linalg.inv(self.axes), slopes))

    def strength(self, local: Array) -> tuple[Array, Array]:
        """c cosφ and sinφ."""
        angle = np.radians(self.at("friction_angle", local, self.all)[..., 0])
        return self.at("cohesion", local, self.all)[..., 0] * np.cos(angle), np.sin(angle)

    def sections(self) -> list[tuple[Array, Array, Array]]:
        """For each soil: its cells, and the directions and radii of its yield surface's section."""
        return [(np.flatnonzero(self.data["material"][:, 0] == int(name[8:])),
                 np.linspace(0, 2 * np.pi, len(radii), endpoint=False), radii)
                for name, radii in self.data.items() if name.startswith("section_")]

    def on_sides(self, along: Array) -> tuple[Array, Array, Array, Array]:
        """For the listed sides: their cells, local places, outward normals and tractions."""
        ends = self.sides["points"][:, :2, :2]
        cells = self.sides["triangle"][:, 0]
        way = ends[:, 1] - ends[:, 0]
        spread = np.vander(along, 4) @ np.linalg.inv(np.vander([0, 1, 1 / 3, 2 / 3]))
        return (cells, self.local(cells, ends[:, :1] + along[:, None] * way[:, None]),
                way[:, ::-1] * [1, -1], spread @ self.sides["traction"][..., :2])

    def inner_sides(self) -> tuple[Array, Array, Array, Array]:
        """The two cells of every other side, a random place on it, and its normal."""
        listed = {tuple(np.round(ends.ravel(), 9)) for ends in self.sides["points"][:, :2, :2]}
        sides = {tuple(np.round(corners[[k, (k + 1) % 3]].ravel(), 9)): cell
                 for cell, corners in enumerate(self.points) for k in range(3)}
        rows = np.array([(cell, sides[ends[2:] + ends[:2]], *ends)
                         for ends, cell in sides.items() if ends not in listed])
        way = rows[:, 4:] - rows[:, 2:4]
        places = rows[:, 2:4] + DRAW.random((len(rows), 1)) * way
        return (rows[:, 0].astype(int), rows[:, 1].astype(int), places[:, None],
                way[:, ::-1] * [1, -1])


def random_places(count: int) -> Array:
    return np.asarray(DRAW.dirichlet([0.5] * 3, (count, 8))[..., :2])


def gauss_rule(count: int) -> tuple[Array, Array]:
    """On [0, 1], as the eigenvalues of Legendre's recurrence."""
    steps = np.arange(1, count)
    points, vectors = np.linalg.eigh(np.diag(steps / np.sqrt(4 * steps ** 2 - 1), -1))
    return (points + 1) / 2, vectors[0] ** 2


def traction(bound: Bound, cells: Array, local: Array, normals: Array) -> Array:
    stress = bound.at("stress", local, cells)
    normal = (normals / np.linalg.norm(normals, axis=1, keepdims=True))[:, None]
    effective = stress[..., [0, 3]] * normal[..., :1] + stress[..., [3, 1]] * normal[..., 1:]
    return np.asarray(-effective - bound.at("pore_pressure", local, cells) * normal)


def check_lower(bound: Bound) -> dict[str, float]:
    local = random_places(len(bound.all))
    stress, slopes = bound.at("stress", local, bound.all), bound.gradient("stress", local)
    divergence = (slopes[0][..., [0, 3]] + slopes[1][..., [3, 1]]
                  + np.moveaxis(bound.gradient("pore_pressure", local)[..., 0], 0, -1))
    heights = 2 * bound.areas / np.linalg.norm(bound.axes, axis=2).max(axis=1)
    inside = (divergence - bound.data["body_force"][:, None, :2]) * heights[:, None, None]

    one, other, places, normals = bound.inner_sides()
    jumps = (traction(bound, one, bound.local(one, places), normals)
             - traction(bound, other, bound.local(other, places), normals))
    cells, on_sides, normals, loads = bound.on_sides(DRAW.random(3))
    free = (1 - bound.sides["held"][:, None, :2]) * (bound.sides["member"][:, None] < 0)

    centre = (stress[..., 0] + stress[..., 1]) / 2
    circle = (stress[..., 0] - stress[..., 1]) / 2 + 1j * stress[..., 3]
    intercept, sine = bound.strength(local)
    radius = intercept + sine * centre
    for own, angles, radii in bound.sections():
        radius[own] *= np.interp(np.angle(circle[own]), angles, radii, period=2 * np.pi)
    cut = bound.criterion == WITH_CUT_OFF
    radius[cut] = np.minimum(radius, centre + bound.data["tension_cut_off"])[cut]
    excess = (np.abs(circle) - radius)[cut | (bound.criterion == STRAIGHT)]
    size = np.average(np.abs(stress).max(axis=(1, 2)), weights=bound.areas)
    return {"equilibrium within triangles": np.abs(inside).max() / size,
            "equilibrium between triangles": np.abs(jumps).max() / size,
            "loads on the outline":
                np.abs(free * (traction(bound, cells, on_sides, normals) - loads)).max() / size,
            "yield": excess.max(initial=0) / size}


def strain_rates(bound: Bound, local: Array) -> tuple[Array, Array]:
    """The dilation, and the greatest power of a shear stress on the section of unit size."""
    by_x, by_y = bound.gradient("velocity", local)
    shear = np.stack([by_y[..., 1] - by_x[..., 0], -by_x[..., 1] - by_y[..., 0]], -1)
    power = np.linalg.norm(shear, axis=-1)
    for own, angles, radii in bound.sections():
        for cell in own if np.ptp(radii) > 1e-9 else own[:0]:
            power[cell] = (shear[cell] @ (radii * [np.cos(angles), np.sin(angles)])).max(axis=1)
    return by_x[..., 0] + by_y[..., 1], power


def check_upper(bound: Bound) -> dict[str, float]:
    local = random_places(len(bound.all))
    dilation, shear = strain_rates(bound, local)
    sine = bound.strength(local)[1]
    straight, rigid = bound.criterion[:, None] == STRAIGHT, bound.criterion[:, None] == RIGID
    breach = np.maximum(sine * shear - dilation, dilation * straight * (sine < 1e-9))
    breach = np.where(rigid, np.abs(dilation) + shear,
                      breach.clip(0) * (bound.criterion <= WITH_CUT_OFF)[:, None])
    one, other, places, _ = bound.inner_sides()
    jumps = (bound.at("velocity", bound.local(one, places), one)
             - bound.at("velocity", bound.local(other, places), other))
    along, line_weights = gauss_rule(8)
    cells, on_sides, normals, loads = bound.on_sides(along)
    motion = bound.at("velocity", on_sides, cells)[..., :2]
    results = {"flow rule": bound.areas @ breach.mean(axis=1) / (bound.areas @ shear.mean(axis=1)),
               "continuity": np.abs(jumps).max(),
               "supports": np.abs(motion * bound.sides["held"][:, None, :2]).max()}
    if bound.criterion.max() > STRAIGHT or bound.sides["member"].max() >= 0:
        return results

    first, second = (grid.ravel() for grid in np.meshgrid(along, along))
    local = np.stack([first, (1 - first) * second], -1)[None]
    weights = np.outer(2 * bound.areas, np.outer(line_weights, line_weights).ravel() * (1 - first))
    dilation, shear = strain_rates(bound, local)
    intercept, sine = bound.strength(local)
    dissipation = intercept * np.where(sine < 1e-9, shear, dilation / sine.clip(1e-9))
    gravity = (bound.at("velocity", local, bound.all) * bound.data["body_force"][:, None]).sum(-1)
    supply = weights * (gravity + bound.at("pore_pressure", local, bound.all)[..., 0] * dilation)
    of_loads = np.linalg.norm(normals, axis=1) @ (motion * loads).sum(-1) @ line_weights
    shortfall = (weights * dissipation).sum() - supply.sum() - of_loads
    return results | {"power that the loads lack": max(shortfall, 0) / np.abs(supply).sum().clip(
        abs(of_loads))}


def main(folder: str, suffix: str = "") -> int:
    checked = failures = 0
    for name, check in [("lower_bound", check_lower), ("upper_bound", check_upper)]:
        if not Path(folder, f"{name}{suffix}.vtu").exists():
            continue
        bound = Bound(Path(folder, name + suffix))
        print(f"{name} at F = {bound.data['factor_of_safety'][0]:.5f}")
        if bound.criterion.max() > WITH_CUT_OFF or bound.sides["member"].max() >= 0:
            print("  Members, cracks and curved envelopes are not checked.")
        for measure, value in check(bound).items():
            checked += 1
            failures += not value <= TOLERANCE
            print(f"  {measure}: {value:.1e} {'holds' if value <= TOLERANCE else 'FAILS'}")
    if not checked:
        print(f"{folder} has no bounds. Run with Strength reduction/Bounds gap.")
    return 1 if failures or not checked else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:3]) if len(sys.argv) > 1 else __doc__)
