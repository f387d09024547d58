import os

from hypothesis import HealthCheck, settings

# SOFTREL_FUZZ=5000 gives each test that many fresh examples in place of the seeded few.
FUZZ = int(os.environ.get("SOFTREL_FUZZ", 0))
settings.register_profile(
    "softrel",
    max_examples=FUZZ or 25,
    derandomize=not FUZZ,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("softrel")
