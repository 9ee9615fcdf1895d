"""A ported script as a Jupyter notebook, with a cell for each %% section."""

import json

from .project import Ported


def notebook_text(ported: Ported) -> str:
    sections: list[list[str]] = [[]]
    for line in ported.lines:
        if line.text.startswith("# %%"):
            sections.append([])
        sections[-1].append(line.text)
    sources = [text for lines in sections if (text := "\n".join(lines).strip("\n"))]
    cells: list[dict[str, object]] = [
        {
            "cell_type": "code",
            "id": f"section-{number}",
            "metadata": {},
            "execution_count": None,
            "outputs": [],
            "source": source.splitlines(keepends=True),
        }
        for number, source in enumerate(sources, 1)
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
