"""The one date that files carry, so that a rerun gives the same bytes."""

import os
from datetime import UTC, datetime

from pipeline.errors import ExportError

UNDATED = datetime(2000, 1, 1, tzinfo=UTC)


def file_date() -> datetime:
    """The time that SOURCE_DATE_EPOCH states, in UTC, or else a fixed one."""
    stated = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not stated:
        return UNDATED
    try:
        return datetime.fromtimestamp(int(stated), UTC)
    except (ValueError, OverflowError, OSError):
        raise ExportError(
            f"SOURCE_DATE_EPOCH is {stated!r:.40}, which is not a time;"
            " give whole seconds since 1970, or unset it."
        ) from None
