"""Write the README's launch links for the GitHub repository that repository.txt names: `python binder/links.py`."""

import re
from pathlib import Path

HERE = Path(__file__).resolve().parent
README = HERE.parent / "README.md"
PAGES = {
    "binder-course": "lab/tree/notebooks/course/index.ipynb",
    "binder-dashboards": "voila/render/notebooks/dashboards/index.ipynb",
}


def with_links(text: str, repository: str) -> str:
    if not re.fullmatch(r"[\w.-]+/[\w.-]+", repository):
        raise ValueError(
            f"repository.txt holds {repository!r}; write the owner and the name, as in ada/fractalwidgets."
        )
    for label, page in PAGES.items():
        link = f"[{label}]: https://mybinder.org/v2/gh/{repository}/HEAD?urlpath={page}"
        text = re.sub(rf"(?m)^\[{label}\]: .*$", link, text)
    return text


if __name__ == "__main__":
    name = (HERE / "repository.txt").read_text(encoding="utf-8").strip()
    README.write_text(with_links(README.read_text(encoding="utf-8"), name), encoding="utf-8")
