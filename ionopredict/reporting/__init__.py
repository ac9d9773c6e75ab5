"""Self-contained HTML reports."""

from ionopredict.reporting.page import write_report

__all__ = ["write_report"]
