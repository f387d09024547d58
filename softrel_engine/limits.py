"""The stated limits on input. docs/limits.md lists them for users."""

UPLOAD_BYTES = 50 * 2**20
COMPONENTS = 5_000
TRANSFERS = 250_000

# Files
TABLE_CELLS = 10_000_000
TABLE_COLUMNS = 20_000
SHEET_CELLS = 1_000_000
WORKBOOK_UNPACKED_BYTES = 100 * 2**20
