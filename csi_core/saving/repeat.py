"""The command line that repeats a comparison."""

import shlex

from csi_core.checks import number_text
from csi_core.evaluation.settings import Settings
from csi_core.reading.demo import DEMO_NAME
from csi_core.results.findings import Findings


def command_for(comparison: Findings) -> str:
    settings, data, defaults = comparison.repeat_settings, comparison.data, Settings()
    words = ["csi", "compare"]
    if data.name != DEMO_NAME:
        words.append(f"./{data.name}" if data.name.startswith("-") else data.name)

    def add(name: str, value: object) -> None:
        flag = "--" + name.replace("_", "-")
        text = number_text(value) if isinstance(value, float) else str(value)
        words.extend([f"{flag}={text}"] if text.startswith("-") else [flag, text])

    for name, value in data.read_options.items():
        if name == "header":
            words.append("--header" if value else "--no-header")
        else:
            add(name, value)
    if data.test_name is not None:
        add("test_file", data.test_name)
    for name in Settings.__dataclass_fields__:
        value = getattr(settings, name)
        if name not in {"methods", "seeds", *settings.unused} and value != getattr(defaults, name):
            add(name, value)
    for spec in settings.methods:
        add("method", spec)
    return shlex.join([*words, "--seeds", *map(str, comparison.run_seeds)])
