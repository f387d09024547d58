"""The debugging model in brief, as pages and reports explain it."""

from softrel_engine.analyses.result import Method

METHOD = Method(
    steps=(
        (
            "Errors are detected one by one. The interval before error i has the mean 1/λ(i), and is stood "
            "in for by a few exponential phases with the same moments. The paper's two phases have the "
            "rates:",
            r"\lambda_{1,2} = \frac{2\lambda}{1 \mp \sqrt{2\,\mathrm{cv}^2 - 1}}",
        ),
        (
            "Detected errors wait in a queue. With c fixers, i errors open and j fixed, the next fix comes "
            "at the rate:",
            r"\mu_{j+1} + \dots + \mu_{j+\min(i,\,c)}",
        ),
        (
            "The probabilities of all states are solved to 1e-9, with no simulation. The debugging time is "
            "the first time at which n errors are fixed with probability p.",
            r"T_{n,p} = \min\{t : P(\mathrm{fixed}(t) \ge n) \ge p\}",
        ),
    ),
    assumptions=(
        "Testing goes on while errors are fixed, errors are fixed in order, and no fix adds an error.",
        "Fix times are exponential, and all intervals and fix times are independent.",
        "The number of errors and the rates are taken as known: the spread shown is chance alone.",
    ),
    sources=(
        "V. P. Bubnov, A. V. Tyrva and A. D. Khomonenko, Model of reliability of the software with Coxian "
        "distribution of length of intervals between the moments of detection of errors, 2010.",
    ),
)
