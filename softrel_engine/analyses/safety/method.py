"""The safety model in brief, as pages and reports explain it."""

from softrel_engine.analyses import papers
from softrel_engine.analyses.result import Method

METHOD = Method(
    steps=(
        (
            "After n corrections the system is safe, W(n), or unsafe, U(n). It turns unsafe at the rate θ "
            "and recovers at the rate η. In either state it fails at the rate:",
            r"\lambda_n = D\,k^n",
        ),
        (
            "A failure leaves the system safe, and its fault is corrected with probability a. Safety is the "
            "probability of any safe state, solved to 1e-9. As failures die out it falls to its limit.",
            r"S(t) = \sum_n P(W_n, t) \;\to\; \frac{\eta}{\theta + \eta}",
        ),
        (
            "The hazard is the expected failure rate, and the MTBF is its inverse.",
            r"h(t) = \sum_n \lambda_n\,P(n \text{ corrected by } t)",
        ),
    ),
    assumptions=(
        "A failure is not itself unsafe, and ends an unsafe spell. So safety falls as reliability grows.",
        "Safety is the chance of being safe at a moment, not of never having been unsafe.",
        "The system starts safe, all holding times are exponential, and debugging takes no time.",
    ),
    sources=(papers.TOKUNO,),
)
