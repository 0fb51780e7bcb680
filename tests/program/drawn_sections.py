"""Random layered slopes, drawn in each style that engineers use."""

import math
import random

import ezdxf


def area(corners):
    return abs(sum(a[0] * b[1] - a[1] * b[0]
                   for a, b in zip(corners, corners[1:] + corners[:1]))) / 2


class Section:
    """Fill on sand that crops out in the face, on clay that has a lens of peat."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        pick = self.random.uniform
        self.width, toe, height = pick(60, 90), pick(9, 12), pick(8, 14)
        crest, foot = (pick(15, 25), toe + height), (pick(35, 45), toe)
        share = pick(0.4, 0.6)
        outcrop = tuple(a + share * (b - a) for a, b in zip(crest, foot))
        self.corner = (0, crest[1] + pick(0, 1))
        self.ground = [self.corner, crest, outcrop, foot, (self.width, toe)]
        self.sand_top = [(0, outcrop[1] + pick(-1, 1)), (pick(8, 14), outcrop[1] + pick(-1, 1)),
                         outcrop]
        self.clay_top = [(0, toe - pick(1, 2)), (pick(20, 40), toe - pick(1, 3)),
                         (self.width, toe - pick(1, 2))]
        x = pick(15, 45)
        self.lens = [(x - 9, 3), (x + pick(-2, 2), 2), (x + 8, pick(2.5, 3.5)), (x, pick(4, 5))]
        self.base = [(self.width, 0), (0, 0)]
        self.outline = self.ground + self.base
        self.regions = {"fill": self.ground[:2] + self.sand_top[::-1],
                        "sand": self.sand_top + self.ground[3:] + self.clay_top[::-1],
                        "clay": self.clay_top + self.base}
        self.document = ezdxf.new("R2010", units=6)
        self.space = self.document.modelspace()

    def areas(self):
        return {**{name: area(corners) for name, corners in self.regions.items()},
                "peat": area(self.lens), "clay": area(self.regions["clay"]) - area(self.lens)}

    def line(self, layer, points, close=False):
        points = points[::self.random.choice([1, -1])]
        self.space.add_lwpolyline(points, close=close, dxfattribs={"layer": layer})

    def missing(self, points, least, most):
        """With each end drawn too long by a distance between these."""
        def beyond(end, before):
            excess = self.random.uniform(least, most) / math.dist(end, before)
            return tuple(a + excess * (a - b) for a, b in zip(end, before))
        return [beyond(*points[:2]), *points[1:-1], beyond(*points[:-3:-1])]

    def pieces(self, layer, points, least=0, most=0):
        edges = [self.missing(edge, least, most) for edge in zip(points, points[1:])]
        self.random.shuffle(edges)
        for edge in edges:
            self.space.add_line(*edge[::self.random.choice([1, -1])], dxfattribs={"layer": layer})

    def hatch(self, layer, *borders):
        hatch = self.space.add_hatch(dxfattribs={"layer": layer})
        hatch.set_pattern_fill("ANSI31")
        hatch.set_seed_points([(1, 1)])
        for corners in borders:
            if self.random.random() < 0.5:
                hatch.paths.add_polyline_path(corners)
                continue
            path = hatch.paths.add_edge_path()
            for edge in zip(corners, corners[1:] + corners[:1]):
                path.add_line(*edge)

    def contacts(self, least=0, most=0):
        self.line("sand", self.missing(self.sand_top, least, most))
        self.line("clay", self.missing(self.clay_top, least, most))
        self.line("peat", self.lens, True)


def closed_polygons(section):
    for name, corners in {**section.regions, "peat": section.lens}.items():
        section.line(name, corners, True)


def outline_and_contacts(section):
    section.line("fill", section.outline, True)
    section.contacts()


def contacts_that_fall_short(section):
    section.line("fill", section.outline, True)
    section.contacts(-0.04, 0.04)


def contacts_that_overshoot(section):
    section.line("fill", section.outline, True)
    section.contacts(0.2, 6)


def outline_on_its_own_layer(section):
    section.line("outline", section.outline, True)
    section.line("fill", section.ground)
    section.contacts(-0.02, 0.02)
    section.line("axis", [(30, -5), (30, 40)])


def tops_along_the_ground(section):
    """Each top spans the section, and the sides and the base are the lowest soil's."""
    section.line("fill", section.ground)
    section.line("sand", section.sand_top + section.ground[3:])
    section.line("clay", section.clay_top)
    section.line("clay", [section.ground[-1], *section.base, section.corner])
    section.line("peat", section.lens, True)


def loose_lines(section):
    section.pieces("fill", section.outline + [section.corner], -0.02, 0.02)
    section.pieces("sand", section.sand_top)
    section.pieces("clay", section.clay_top)
    section.pieces("peat", section.lens + section.lens[:1], 0.15, 0.2)


def hatches(section):
    section.hatch("fill", section.regions["fill"])
    section.hatch("sand", section.regions["sand"])
    section.hatch("clay", section.regions["clay"], section.lens)
    section.hatch("peat", section.lens)
    section.line("0", section.outline, True)
    section.line("0", section.sand_top)


def hatched_polygons(section):
    closed_polygons(section)
    section.hatch("sand", section.regions["sand"])
    section.hatch("pattern", section.regions["clay"], section.lens)


def splines(section):
    """Of the first degree, and cubic with their control points in line."""
    section.line("fill", section.outline, True)
    section.space.add_open_spline(section.sand_top, degree=1, dxfattribs={"layer": "sand"})
    for start, end in zip(section.clay_top, section.clay_top[1:]):
        points = [[a + share * (b - a) for a, b in zip(start, end)] for share in (0, 0.2, 0.7, 1)]
        section.space.add_open_spline(points, dxfattribs={"layer": "clay"})
    section.line("peat", section.lens, True)


def upright(section):
    angle = section.random.choice([0, math.pi / 2, section.random.uniform(-1.4, 1.4)])
    along = ezdxf.math.Vec3.from_angle(angle)
    origin = ezdxf.math.Vec3(512_000, 5_400_000, 0)
    plane = ezdxf.math.UCS(origin, ux=along, uy=(0, 0, 1))
    section.space.add_polyline3d(plane.points_to_wcs(map(ezdxf.math.Vec3, section.outline)),
                                 close=True, dxfattribs={"layer": "fill"})
    section.contacts()
    for line in section.space.query("LWPOLYLINE"):
        line.transform(plane.matrix)


STYLES = [closed_polygons, outline_and_contacts, contacts_that_fall_short, contacts_that_overshoot,
          outline_on_its_own_layer, tops_along_the_ground, loose_lines, hatches, hatched_polygons,
          splines, upright]
