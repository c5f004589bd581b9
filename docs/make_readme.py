"""Copy the opening of the report into README.md: `python docs/make_readme.py`."""

import re
from pathlib import Path

from lsmoea.core.files import write_text

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
# What is copied, by the name that marks its place in the README.
PARTS = {
    "introduction": r"This project replicates .*?(?=\n\n)",
    "verdict": r"(?<= runs\.\n\n).*?(?=\n\n## Check it yourself)",
    "side studies": r"Some of our numbers .*?(?=\n\n)",
}


def _from_the_top_folder(text: str) -> str:
    return re.sub(r"\]\((?!https:)", "](paper_check/", text).replace("paper_check/../", "")


def updated() -> str:
    """The README, with the present words of the report between each pair of markers."""
    report = (ROOT / "paper_check/README.md").read_text(encoding="utf-8")
    text = README.read_text(encoding="utf-8")
    for name, pattern in PARTS.items():
        start, end = f"<!-- {name}, copied by docs/make_readme.py -->\n", "\n<!-- end -->"
        before, _, rest = text.partition(start)
        part = _from_the_top_folder(re.findall(pattern, report, re.S)[0])
        text = before + start + part + rest[rest.index(end) :]
    return text


if __name__ == "__main__":
    write_text(README, updated())
