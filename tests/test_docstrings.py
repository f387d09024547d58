import doctest
import sys

import softrel_engine


def test_the_examples_in_the_public_api_s_docstrings_run():
    modules = {getattr(softrel_engine, name).__module__ for name in softrel_engine.__all__}
    results = [doctest.testmod(sys.modules[module]) for module in sorted(modules)]
    assert sum(result.attempted for result in results) > 20
    assert not any(result.failed for result in results)
