"""JSON as people save it, with faults placed by line."""

import gc
import json
from typing import Any

from legacy_inputs import limits
from legacy_inputs.source import Source


def read_json(source: Source, whole_numbers: type = int) -> Any:
    """`whole_numbers` is the type that they become. NaN and infinity are the caller's to refuse."""
    collecting = gc.isenabled()
    gc.disable()  # millions of new lists, none in a cycle, would set it off again and again
    try:
        return json.loads(source.text, parse_int=whole_numbers)
    except json.JSONDecodeError as error:
        if not error.doc[error.pos :].strip() or error.msg.startswith("Unterminated"):
            raise source.error(
                error.lineno, "the JSON ends too soon: the file is cut off"
            ) from None
        fault = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        raise source.error(error.lineno, f"bad JSON at column {error.colno}: {fault}") from None
    except RecursionError:
        cause = f"the JSON is nested past the limit of {limits.NESTING.most} levels"
        raise source.error(None, cause) from None
    except ValueError:
        raise source.error(None, "a number in the JSON has thousands of digits") from None
    finally:
        if collecting:
            gc.enable()
