import io
import json
import os
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("STABCALC_EXAMPLES", "60")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def _not_json(word):
    raise ValueError(f"{word} is not JSON")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.out, self.err
        return json.loads(self.out, parse_constant=_not_json)

    @property
    def lines(self):
        return [json.loads(line, parse_constant=_not_json) for line in self.out.splitlines()]

    def refuses(self, *words):
        assert (self.code, self.out) == (2, ""), self.err
        assert all(word in self.err for word in words), self.err
        assert len(self.err.splitlines()) <= 2, self.err
        return True


@pytest.fixture
def cli(capsysbinary, monkeypatch):
    """Run the command in this process. `stdin` is text, bytes, or a mapping to send as JSON."""
    from stabcalc.cli.main import run

    monkeypatch.setenv("STABCALC_DEBUG", "1")

    def call(*arguments, stdin=""):
        stdin = json.dumps(stdin) if isinstance(stdin, dict) else stdin
        monkeypatch.setattr(
            sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode() if isinstance(stdin, str) else stdin))
        )
        code = run(list(map(str, arguments)))
        out, err = capsysbinary.readouterr()
        return Outcome(code, out.decode(), err.decode())

    return call
