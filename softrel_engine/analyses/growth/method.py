"""The growth models in brief, as pages and reports explain them."""

from softrel_engine.analyses import papers
from softrel_engine.analyses.result import Method
from softrel_engine.fitting.growth.registry import SHAPES
from softrel_engine.fitting.growth.shapes import MarkovShape, ParetoShape, PoissonShape, Shape


def _formulas(kind: type[Shape], symbol: str) -> str:
    """One line for each model of that kind."""
    lines = (
        rf"\text{{{shape.title}}} & {symbol} = {shape.formula}"
        for shape in SHAPES.values()
        if isinstance(shape, kind)
    )
    return r"\begin{array}{ll}" + r" \\ ".join(lines) + r"\end{array}"


_RATES = (
    "In the Markov models, each failure reveals a fault that is removed at once. These are the rates of the "
    "i-th failure.",
    _formulas(MarkovShape, r"\lambda_i"),
)
_MEANS = (
    "In the Poisson-process models, the rate depends on time. These are the expected failures by time t.",
    _formulas(PoissonShape, "m(t)"),
)
_GAPS = (
    "In the Littlewood-Verrall models, the rate of the i-th failure is itself uncertain: it is drawn from a "
    "gamma distribution of shape α and rate ψ. They need the gaps between failures.",
    _formulas(ParetoShape, r"\psi_i"),
)
_REMOVAL = "Every fault found is removed at once, and no fix adds a fault."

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
    sources=(papers.NAMDEO,),
)

FITTING = Method(
    steps=(
        (
            "The Laplace statistic compares the failure times with times spread evenly. Below -1.96 failures "
            "are thinning out, and above 1.96 they are getting more frequent. If the last part of the data "
            "shows a clear trend of its own, that one is given.",
            r"U = \frac{\bar t - T/2}{T / \sqrt{12\,n}}",
        ),
        (
            "The history gives today's failure rate and how fast it falls. Falling, rising and humped curves "
            "are weighed by how well each explains the data, allowing for bursts and for lasting changes.",
            r"\log \lambda(t) = \mathrm{curve}(t) + \mathrm{random\ walk}(t) + \mathrm{noise}(t)",
        ),
        (
            "Thousands of futures carry that rate on, each with its own decay d and tail k, and stray "
            "from that curve. With k up to 1, failures never run out. Coming failures, faults left and "
            "further testing are all read from these futures, unless you choose one of the models below.",
            r"\lambda(T + u) \approx \lambda(T)\,(1 + d\,u / k)^{-k}",
        ),
        _RATES,
        _MEANS,
        _GAPS,
        (
            "Each is fitted by maximum likelihood, counts by their exact likelihood. An interval holds every "
            "value that the likelihood ratio does not reject. Predictions start from the failures seen.",
            "",
        ),
    ),
    assumptions=(
        _REMOVAL,
        "Testing goes on as it has: the same effort per unit of time, the same kind of use, no new code.",
        "Faults left are those that such testing can find. Other kinds of use may find more.",
    ),
    sources=(papers.NAMDEO,),
)
