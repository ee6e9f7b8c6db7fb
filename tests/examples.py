"""The files in configs/."""

from pathlib import Path

import yaml

ROOT = Path(__file__).parent.parent
EXAMPLES = {path.stem: path for path in sorted((ROOT / "configs").glob("*.yaml"))}
UNTUNED = {"design-review"}  # it fails its own requirement, so that the manual can tune it
ONE_A_PROBLEM = ("explorer-1", "lecture-gyroscope", "l4-with-drag", "koshlyakov", "degtyarev-earth", "gravity-boom")


def problem_of(name):
    return yaml.safe_load(EXAMPLES[name].read_text(encoding="utf-8"))["problem"]
