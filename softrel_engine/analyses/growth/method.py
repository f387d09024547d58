"""The growth models in brief, as pages and reports explain them."""

from softrel_engine.analyses.result import Method

_RATES = (
    "In the Markov models, each failure reveals a fault that is removed at once, and the rate of the i-th "
    "failure is, for Jelinski-Moranda, power DFI, exponential DFI and the geometric model:",
    r"\lambda_i = \phi\,(N-i+1), \quad \phi\,(N-i+1)^\alpha, \quad \phi\,(e^{\beta (N-i+1)}-1),"
    r" \quad D\,k^{i-1}",
)
_REMOVAL = "Every fault found is removed at once, and no fix adds a fault."
_PAPER = "A. Namdeo, V. K. Pathak and A. Tiwari, Analysis of a Semi-Markov Model for Software Reliability."

EXPLORING = Method(
    steps=(
        _RATES,
        (
            "The probability of k faults found by time t follows these equations. They are solved to 1e-9, "
            "for equal and for widely spread rates.",
            r"p_k'(t) = \lambda_k\,p_{k-1}(t) - \lambda_{k+1}\,p_k(t)",
        ),
        (
            "A mission of length x after testing for t survives at the rate that testing has reached.",
            r"R(x \mid t) = \sum_k p_k(t)\,e^{-\lambda_{k+1} x}",
        ),
    ),
    assumptions=(_REMOVAL, "The parameters are taken as known: the spread shown is chance alone."),
    sources=(_PAPER,),
)

FITTING = Method(
    steps=(
        (
            "The Laplace statistic compares the failure times with times spread evenly. Below -1.96 failures "
            "are thinning out, and above 1.96 they are getting more frequent.",
            r"U = \frac{\bar t - T/2}{T / \sqrt{12\,n}}",
        ),
        (
            "The forecast averages flat, falling, rising and humped trends by how well each explains the "
            "data. It allows for uncertain parameters, for bursts and for lasting changes of the rate.",
            r"\log \lambda(t) = \mathrm{trend}(t) + \mathrm{random\ walk}(t) + \mathrm{noise}(t)",
        ),
        _RATES,
        (
            "In the Poisson-process models the expected failures by time t are, for Goel-Okumoto, delayed "
            "and inflection S-shaped, Weibull and Musa-Okumoto:",
            r"a(1-e^{-bt}), \quad a[1-(1+bt)e^{-bt}], \quad a\frac{1-e^{-bt}}{1+c\,e^{-bt}},"
            r" \quad a(1-e^{-bt^c}), \quad a\log(1+bt)",
        ),
        (
            "Each is fitted by maximum likelihood, counts by their exact likelihood. An interval holds every "
            "value that the likelihood ratio does not reject. Predictions start from the failures seen.",
            "",
        ),
    ),
    assumptions=(
        _REMOVAL,
        "Testing goes on as it has: the same effort per unit of time, the same kind of use, no new code.",
        "Faults left and further testing come from one fitted model; other models may disagree widely.",
    ),
    sources=(_PAPER,),
)
