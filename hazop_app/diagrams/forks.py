"""THERP's tree: success goes down to the left, and failure down to the right."""

from hazop_app.diagrams.svg import ACCENT, INK, MUTED, WIDTH, Canvas, Drawing, wrap
from risk_engine.analyses.charts import Forks
from risk_engine.numbers import digits_apart, rounded

_STEP, _BRANCH = 50.0, 70.0


def draw_forks(chart: Forks) -> Drawing:
    canvas, side = Canvas(), 1 if chart.ends_in_failure else -1  # on which the branches end
    drift = min(26.0, 110 / len(chart.forks))
    x, y = WIDTH / 2 - side * (165 - drift * len(chart.forks)), 10.0
    near, far = ("start", "end")[::side]
    for index, fork in enumerate(chart.forks):
        letter = chr(ord("A") + index % 26) + str(index // 26 or "")
        ending, onward = (letter, letter.lower())[::side]
        end, following = (x + side * _BRANCH, y + 22), (x - side * drift, y + _STEP)
        canvas.line([(x, y), end], INK if chart.ends_in_failure else ACCENT, stroke_width=1.5)
        canvas.line([(x, y), following], ACCENT if chart.ends_in_failure else INK, stroke_width=1.5)
        canvas.shape("circle", cx=x, cy=y, r=3, fill=INK)
        canvas.text(x - side * (drift / 2 + 7), y + _STEP / 2, f"{onward} {_shown(fork.onward)}", far, MUTED)
        room = WIDTH - end[0] - 12 if side > 0 else end[0] - 12
        verb, outcome = ("fails", "F") if chart.ends_in_failure else ("succeeds", "S")
        canvas.text(end[0] + side * 6, end[1] - 8, wrap(f"{ending}: {fork.label}", room, 1)[0], near)
        canvas.text(
            end[0] + side * 6,
            end[1] + 7,
            f"{verb} {_shown(fork.ending)}; {outcome}{index + 1} = {_shown(fork.reached)}",
            near,
            MUTED,
        )
        x, y = following
    canvas.text(
        x,
        y + 12,
        f"{'Success' if chart.ends_in_failure else 'Failure'} {_shown(chart.last)}",
        "middle",
        font_weight=600,
    )
    return canvas.finish(chart.title, WIDTH, y + 24)


def _shown(probability: float) -> str:
    return rounded(probability, min(digits_apart(probability, [1]), 7))
