"""Turns the failures that a user can cause into one message and an exit status."""

import errno
import sys
from typing import Any, NoReturn

import typer
from typer.core import TyperGroup

from flightrec.scenario.errors import InputError, printable

BROKEN_RULE = 1
BAD_INPUT = 2
INTERRUPTED = 130


class PlainFailures(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            _fail(str(error))
        except ImportError as error:
            _fail(printable(str(error)))
        except OSError as error:
            if error.errno == errno.EPIPE:
                raise
            _fail(printable(f"{error.filename}: {error.strerror}" if error.filename else str(error)))
        except MemoryError:
            _fail("Out of memory. Try a shorter recovery (`end`) or a smaller `max_delay`.")
        except KeyboardInterrupt:
            print_error("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None


def print_error(text: str) -> None:
    sys.stderr.write(f"{text}\n")


def _fail(message: str) -> NoReturn:
    print_error(f"Error: {message}")
    raise typer.Exit(BAD_INPUT)
