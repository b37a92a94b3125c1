"""The command line that repeats a comparison."""

import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from itertools import takewhile

from csi_core.checks import number_text
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import declared
from csi_core.methods.plugins import BUILT_IN, PLUGIN_FILES
from csi_core.reading.demo import DEMO_NAME
from csi_core.results.findings import DataSummary, Findings
from csi_core.saving.text_report import CONTROL, printable

# What Bash, PowerShell or cmd.exe would not take literally between double quotes.
_SPECIAL = re.compile(r'["$`!“”„]|%.*%|\\(\\|$)')


def command_for(comparison: Findings) -> str:
    """A search that was stopped would end elsewhere, so its methods are compared as they stand."""
    settings, data, defaults = comparison.repeat_settings, comparison.data, Settings()
    search = comparison.search if comparison.search and not comparison.search.stopped else None
    words = [command_on(data, "best" if search else "compare")]
    # The default fill differs between splits and commands, so it is always named.
    apart = {"methods", "seeds", "fill", *settings.unused, *(["tune"] if comparison.search else [])}
    follow_the_data = {"length", "split"} if search else {"length"}  # unless they are named
    for name in declared(Settings):
        value = getattr(settings, name)
        if name not in apart and (name in follow_the_data or value != getattr(defaults, name)):
            words += _flag(name, value)
    words += _flag("fill", settings.fill)
    if search:
        words += [*_flag("tune", search.goal), *_flag("effort", search.effort)]
    tried = [*(r.name for r in comparison.results if not r.outside), *comparison.refused]
    words += _flag("plugin", plugins_for(tried))
    words += _flag("method", search.methods if search else settings.methods)
    words += [*_flag("lists", _lists(comparison)), *_flag("name", data.title)]
    return " ".join(filter(None, [*words, "--seeds", *map(str, comparison.run_seeds)]))


def command_on(data: DataSummary, command: str, **flags: object) -> str:
    """A command that reads the data as it was read, with these further flags."""
    files = [] if data.name == DEMO_NAME else data.files or [data.name]
    words = [_quoted(f"./{name}" if name.startswith("-") else name) for name in files]
    for name, value in {**data.read_options, "test_file": data.test_name, **flags}.items():
        words += _flag(name, value)
    return " ".join(["csi", command, *words])


def plugins_for(specs: Iterable[str]) -> list[str]:
    """A saved comparison names no code, so a file that is not loaded now is left to fill in."""
    keys = dict.fromkeys(spec.partition(":")[0] for spec in specs)
    files = (PLUGIN_FILES.get(key, "YOUR_METHOD.py") for key in keys if key not in BUILT_IN)
    return list(dict.fromkeys(files))


def _lists(comparison: Findings) -> list[str]:
    """Several methods from one file have its name before their own."""
    names: dict[str, list[list[str]]] = {}
    for result in comparison.results:
        if result.outside:
            names.setdefault(result.outside.file, []).append(result.name.split())
    given = []
    for file, own in names.items():
        alike = takewhile(lambda words: len(set(words)) == 1, zip(*own, strict=False))
        shared = [words[0] for words in alike]
        given += [f"{' '.join(words)}={file}" for words in ([shared] if shared else own)]
    return given


def reading_flags(comparison: Findings) -> str:
    options = comparison.data.read_options
    return " ".join(word for name, value in options.items() for word in _flag(name, value))


def _flag(name: str, value: object) -> Iterator[str]:
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        yield f"--{flag}" if value else f"--no-{flag}"
    elif isinstance(value, tuple | list):
        for each in value:
            yield from _flag(name, each)
    elif value is not None:
        text = number_text(value) if isinstance(value, float) else str(value)
        yield f"--{flag}{'=' if text.startswith('-') else ' '}{_quoted(text)}"


def _quoted(text: str) -> str:
    """The command may be pasted on another machine, so a form that every shell reads is best."""
    if _SPECIAL.search(text) or CONTROL.search(text):
        return _for_cmd(text) if sys.platform == "win32" else _for_bash(text)
    return text if shlex.quote(text) == text else f'"{text}"'


def _for_cmd(text: str) -> str:
    """A quote is doubled, as are backslashes before one; a % is safe only outside the quotes."""
    pieces = (re.sub(r'(\\+)(?="|$)', r"\1\1", piece) for piece in printable(text).split("%"))
    return "^%".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def _for_bash(text: str) -> str:
    """Control characters would not survive being shown and pasted; Bash and Zsh read $'\\x09'."""

    def as_bytes(character: str) -> str:
        is_raw_byte = "\udc80" <= character <= "\udcff"  # of a file name that is not UTF-8
        codes = character.encode(errors="surrogateescape" if is_raw_byte else "surrogatepass")
        return "'$'" + "".join(f"\\x{code:02x}" for code in codes) + "''"

    return CONTROL.sub(lambda found: as_bytes(found[0]), shlex.quote(text))
