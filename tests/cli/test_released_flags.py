"""Every command and flag of release 684c3ce is still there.

An algorithm's own flags are its parameters, which `.ci/check_api.py` holds to the release.
"""

import argparse
from pathlib import Path

from kcolorlab.cli import main


def flags_of(parser, command):
    yield command
    for action in parser._actions:
        yield from (f"{command} {flag}" for flag in action.option_strings)
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from flags_of(subparser, f"{command} {name}")


def test_no_command_or_flag_is_gone(monkeypatch):
    released, present = set(), set()
    for line in Path(__file__).with_name("flags-684c3ce.txt").read_text().splitlines():
        command, flags = line.split(":")
        released |= {command, *(f"{command} {flag}" for flag in flags.split())}
    monkeypatch.setattr(
        argparse.ArgumentParser,
        "print_help",
        lambda parser: present.update(flags_of(parser, "kcolorlab")),
    )
    main([])
    assert "kcolorlab solve --seconds" in released
    assert released - present == set()
