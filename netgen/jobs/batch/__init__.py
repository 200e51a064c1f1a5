"""Do one task on many files, on all cores, with a row of results for each file."""

from netgen.jobs.batch.files import circuit_files, files_in, size_in_bytes
from netgen.jobs.batch.processes import for_each
from netgen.jobs.batch.rows import Result, Row, circuit_figures, rows_of, rows_written

__all__ = [
    "Result",
    "Row",
    "circuit_figures",
    "circuit_files",
    "files_in",
    "for_each",
    "rows_of",
    "rows_written",
    "size_in_bytes",
]
