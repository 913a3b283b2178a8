"""The `hazop` command. Each subcommand imports what it needs, so that `assess` starts without Django."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from hazop_app.cli.errors import CommandError


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "hazop_app.settings")
    if arguments[:1] == ["manage"]:
        from django.core.management import execute_from_command_line

        execute_from_command_line(["hazop manage", *arguments[1:]])
        return
    options = vars(_parser().parse_args(arguments))
    command = options.pop("command")
    try:
        import_module(f"hazop_app.cli.{command}").run(**options)
        sys.stdout.flush()
    except CommandError as error:
        print(f"hazop {command}: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="hazop", description="Quantitative HAZOP for air traffic control.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="run the web application")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=int, default=8000, help="default: %(default)s")

    assess = commands.add_parser("assess", help="assess a worksheet file, with no database or server")
    assess.add_argument("file", metavar="FILE")
    assess.add_argument("--sheet", default="", metavar="NAME", help="default: the one that looks like a worksheet")
    assess.add_argument("--format", dest="output", choices=["table", "json", "csv"], default="table")
    assess.add_argument("--encoding", default="", help="of a text file, such as cp932 (default: found from the file)")

    token = commands.add_parser("token", help="print a new API token")
    token.add_argument("username", metavar="USERNAME")
    token.add_argument("--create", action="store_true", help="make the user if there is none")

    commands.add_parser("manage", help="run a Django management command, such as changepassword")
    return parser
