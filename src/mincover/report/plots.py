"""The picture of a result, which depends on its shape and on what the needs stand for."""

from matplotlib.figure import Figure

from mincover.model.result import Result
from mincover.model.runs import RunShape
from mincover.report import style
from mincover.report.answer import title_of
from mincover.report.boxes import draw_boxes
from mincover.report.days import days_of, is_roster
from mincover.report.line import draw_line
from mincover.report.maps import draw_map
from mincover.report.roster import draw_roster
from mincover.report.scene import Scene
from mincover.report.sets import draw_sets
from mincover.report.style import Key
from mincover.report.tree import draw_tree

DRAW = {"line": draw_line, "tree": draw_tree, "sets": draw_sets, "boxes": draw_boxes}


def draw(result: Result) -> Figure:
    scene = Scene.of(result)
    return style.sheet(lambda figure: draw_picture(figure, scene), title=title_of(result, scene))


def draw_picture(figure: Figure, scene: Scene) -> Key:
    problem = scene.problem
    if not len(problem.demand):
        figure.set_figheight(1)
        figure.text(0.5, 0.4, "There are no needs.", ha="center", color=style.MUTED)
        return []
    if problem.labels.places and len(problem.cost):
        return draw_map(figure, scene)
    if (days := days_of(problem.labels)) and is_roster(days, scene.plan):
        return draw_roster(figure, scene, days)
    if problem.labels.positions is not None and isinstance(problem.shape, RunShape):
        return draw_line(figure, scene)
    return DRAW[problem.shape.kind](figure, scene)
