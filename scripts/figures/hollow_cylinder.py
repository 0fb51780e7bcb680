"""The four combinations, the mesh study and the three rays, for docs/hollow-cylinder.md."""

import runner
from matplotlib import pyplot
from staged_pictures import field, paint, save
from staged_runs import Result, boom_clay, convergence_distance, convergences, rows

# The paper shows the rates at about this time.
TIME = 6500
VARIANTS = {"flow regularized": (1.5, 1), "nonlocal softening alone": (1.5, 0),
            "no regularization": (0, 0)}
RAYS = (0, 45, 90)


def rates(runs: dict[str, Result], columns: int, name: str) -> None:
    lines = len(runs) // columns
    figure, tiles = pyplot.subplots(lines, columns, layout="constrained",
                                    figsize=(10, (8.6 / columns + 0.65) * lines))
    for tile, (title, result) in zip(tiles.flat, runs.items()):
        patches, values = field(result, "plastic_strain_rate", TIME)
        drawn = paint(tile, patches, 1e5 * values, 3, mirrored=True)
        tile.set(title=title, xlim=(-28, 28), ylim=(-28, 28))
    figure.colorbar(drawn, ax=tiles, label="Rate of κ (1e-5/s)", extend="max", shrink=0.7)
    save(figure, name)


def table(runs: dict[str, Result], marker: str) -> None:
    runner.update_page("hollow-cylinder.md", marker, runner.markdown_table(
        ["Run", "Wall at 0° (mm)", "45°", "90°", "Damage along (mm)", "across"],
        [[title.replace("\n", " "), *(f"{value:.2f}" for value in convergences(result)),
          *(f"{1e3 * reach:.1f}"
            for reach in result.summary["history"][-1]["damaged_zone"].values())]
         for title, result in runs.items()]))


def rays(result: Result) -> None:
    figure, panels = pyplot.subplots(1, 3, figsize=(10, 3.2), layout="constrained")
    history = rows(result.folder, "convergence.csv")
    for angle in RAYS:
        panels[0].plot([row["time"] for row in history],
                       [1e3 * row[f"convergence_{angle}"] for row in history], label=f"{angle}°")
        profile = [row for row in rows(result.folder, "profiles.csv")
                   if row["angle"] == angle and row["time"] == TIME]
        radii = [1e3 * row["radius"] for row in profile]
        panels[1].plot(radii, [1e3 * row["inward_displacement"] for row in profile])
        panels[2].plot(radii, [row["pore_pressure"] for row in profile])
    panels[0].set(xlim=(0, 15000), xlabel="Time (s)", ylabel="Wall convergence (mm)")
    panels[0].legend(title="From the bedding")
    panels[1].set(xlabel="Radius (mm)", ylabel=f"Inward displacement at {TIME} s (mm)")
    panels[2].set(xlabel="Radius (mm)", ylabel=f"Pore pressure at {TIME} s (kPa)")
    save(figure, "cylinder-rays.png")


def sizes() -> None:
    def changes(flow: float) -> list[str]:
        others = [boom_clay(40, flow=flow, step_factor=0.5), boom_clay(60, flow=flow)]
        return [f"{100 * convergence_distance(boom_clay(40, flow=flow), other):.1f} %"
                for other in others]

    runner.update_page("hollow-cylinder.md", "cylinder-sizes", runner.markdown_table(
        ["`Flow regularization`", "Wall at 0° (mm)", "45°", "90°", "Change with half the steps",
         "with 60² cells"],
        [[flow, *(f"{value:.2f}" for value in convergences(boom_clay(40, flow=flow))),
          *(changes(flow) if flow in (0, 1) else ["", ""])] for flow in (0, 0.25, 0.5, 1, 2)]))


def main() -> None:
    word = {True: "anisotropic", False: "isotropic"}
    combinations = {f"{word[elasticity]} elasticity,\n{word[strength]} strength,\n{title}":
                    boom_clay(40, elasticity, strength, length, flow)
                    for title, (length, flow) in VARIANTS.items() if length > 0
                    for strength in (True, False) for elasticity in (True, False)}
    rates(combinations, 4, "cylinder-combinations.png")
    table(combinations, "cylinder-combinations")
    rays(boom_clay(60))
    meshes = {f"{cells}², {title}": boom_clay(cells, length=length, flow=flow)
              for title, (length, flow) in VARIANTS.items() for cells in (20, 40, 60)}
    rates(meshes, 3, "cylinder-meshes.png")
    table(meshes, "cylinder-meshes")
    sizes()


if __name__ == "__main__":
    main()
