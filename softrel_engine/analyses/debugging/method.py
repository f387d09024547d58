"""The debugging model in brief, as pages and reports explain it."""

from softrel_engine.analyses import papers
from softrel_engine.analyses.result import Method

METHOD = Method(
    steps=(
        (
            "Errors are detected one by one. The interval before error i has the mean 1/λ(i), and is stood "
            "in for by a few exponential phases with the same moments. The two Coxian phases have the "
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
    sources=(papers.BUBNOV,),
)

FORECAST = Method(
    steps=(
        (
            "Bugs are closed at a rate that depends on their age. Each band of age has its own rate: the "
            "closings in it, over the time that bugs spent in it, open ones included. Recent months weigh "
            "most. A bug of age a is then still open t days later with the probability:",
            r"S(a, t) = \exp\left(-F \int_a^{a+t} h(u)\,du\right)",
        ),
        (
            "New bugs come at the recent rate, which follows a taper as far as the data show one. Those that "
            "are still open after t days are a Poisson count with the mean:",
            r"G \int_0^t \lambda(s)\, S(0, t - s)\,ds",
        ),
        (
            "Teams speed up and slow down, and so do reports. The factors F and G are drawn anew for each of "
            "2,000 futures, with heavy tails, and more widely for a tracker whose own weeks differ much. The "
            "rates h and λ are drawn from what the data leave open about them.",
            "",
        ),
        (
            "Counts per period have no ages. Their closings are shared among the open bugs at a rate that "
            "falls as 1 / (age + 3), and the level of that rate is estimated.",
            "",
        ),
    ),
    assumptions=(
        "The team and the testing go on roughly as they have lately. A planned push or a new test campaign "
        "is not foreseen.",
        "Any closing takes a bug off the backlog, whether or not it is a fix.",
        "A reopened bug counts as open from its creation to its last closing.",
    ),
    sources=("The method is SoftRel's own. Its manual gives the backtest on real trackers.",),
)
