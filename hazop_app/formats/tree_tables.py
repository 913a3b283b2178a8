"""A tree's findings beside its value."""

from collections.abc import Iterator, Mapping
from typing import Any

from hazop_app.formats.text_table import Column, TextTable
from hazop_app.formats.wording import counted, level_label, output_text
from risk_engine import AnalysisResult, Criteria

_MOST_LINES = 30
_MEASURES = {
    "probability": "Probability",
    "birnbaum": "Birnbaum",
    "fussell_vesely": "Fussell-Vesely",
    "risk_achievement": "Risk achievement",
    "risk_reduction": "Risk reduction",
}


def tree_tables(result: AnalysisResult, criteria: Criteria) -> Iterator[TextTable]:
    details = result.details
    if "importance" in details:
        alone, labels = details["single_points"], result.definition.get("labels") or {}
        note = ", ".join(alone[:100]) + (f" and {len(alone) - 100:,} more" if len(alone) > 100 else "")
        none = "The top event happens with no event at all." if details["happens_with_no_event"] else "There is none."
        yield TextTable("Single points of failure", [], [], f"Each is enough on its own: {note}." if alone else none)
        lines = [
            [
                ": ".join(filter(None, [item["event"], str(labels.get(item["event"]) or "")])),
                *(output_text(item[key]) for key in _MEASURES),
            ]
            for item in details["importance"][:_MOST_LINES]
        ]
        note = (
            "With P the top's probability, P₁ if the event is certain and P₀ if it never happens: P₁ − P₀, (P − "
            "P₀) / P, "
            "P₁ / P and P / P₀. A dash stands for a division by 0. Square brackets mark a common-cause event."
        )
        more = f" The API has all {len(details['importance']):,}." * (len(details["importance"]) > _MOST_LINES)
        yield TextTable(
            "Importance", [Column("Event", 2.4, False), *map(Column, _MEASURES.values())], lines, note + more
        )
    if details.get("outcomes"):
        names = {item.key: item.name for item in criteria.severities}
        columns = [
            Column("Outcome", 2, False),
            Column("Frequency"),
            Column("Severity", 1.2, False),
            Column("Risk"),
            Column("Level", 2, False),
        ]
        lines = [
            [
                item["outcome"],
                output_text(item["frequency"]),
                names.get(item["severity"], ""),
                output_text(item["risk"]),
                level_label(item["level"]),
            ]
            for item in details["outcomes"]
        ]
        yield TextTable(
            "Outcomes", columns, lines, "A row links to one by the tree's name, a point and the outcome's name."
        )


def cut_set_table(found: Mapping[str, Any]) -> TextTable:
    lines = [
        [", ".join(item["events"]) or "No event", str(len(item["events"])), output_text(item["probability"])]
        for item in found["top"]
    ]
    some = ", of which these are the most probable" * (found["count"] > len(lines))
    note = f"{counted(found['count'], 'minimal cut set')}{some}."
    return TextTable(
        "Minimal cut sets", [Column("Events", 5, False), Column("Order"), Column("Probability")], lines, note
    )
