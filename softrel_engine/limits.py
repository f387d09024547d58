"""The stated limits on input. docs/limits.md lists them for users."""

UPLOAD_BYTES = 50 * 2**20
COMPONENTS = 5_000
TRANSFERS = 250_000
