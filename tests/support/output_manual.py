"""The manual's lists of columns, from their declarations. Run this file to write them into docs/output.md."""

from pathlib import Path

from reliab_tasks.columns.catalog import PUBLISHED, meanings

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "output.md"
START = "### structures.csv"  # from which the lists run to the end
_IDS = ("structure_id", "element_id")


def column_lists():
    sections = []
    for name, export in PUBLISHED.items():
        columns = meanings(export)
        ids = ", ".join(f"`{key}`" for key in _IDS if key in columns and key not in export.table.names)
        rows = [f"| `{key}` | {meaning} |" for key, meaning in columns.items() if f"`{key}`" not in ids]
        sections.append(
            "\n".join([f"### {name}.csv\n", "| Column | Meaning |\n|---|---|", *[f"| {ids} | |"] * bool(ids), *rows])
        )
    return "\n\n".join(sections) + "\n"


def as_written():
    text = MANUAL.read_text(encoding="utf-8")
    return text[text.index(START) :]


if __name__ == "__main__":
    MANUAL.write_text(MANUAL.read_text(encoding="utf-8").replace(as_written(), column_lists()), encoding="utf-8")
