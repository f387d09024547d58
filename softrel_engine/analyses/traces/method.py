"""The high-order chain in brief, as pages and reports explain it."""

from softrel_engine.analyses import papers
from softrel_engine.analyses.result import Method

METHOD = Method(
    steps=(
        (
            "At order K, the next component depends on the last K. The order with the lowest BIC is "
            "recommended, counting only the k parameters of paths that the call graph allows, over n "
            "transitions.",
            r"\mathrm{AIC} = 2k - 2\ln L, \qquad \mathrm{BIC} = k \ln n - 2\ln L",
        ),
        (
            "A visit to component l survives with probability exp(−λt). The exact reliability of a run is "
            "the expected product along its path. Yakovyna and Nytrebych put the expected visits V in the "
            "exponent, which gives a lower bound, and one that cannot change with the order unless visit "
            "times do.",
            r"R = E\Big[\prod_{\mathrm{visits}} e^{-\lambda_l t_l}\Big]"
            r" \;\ge\; \prod_l e^{-\lambda_l V_l t_l}",
        ),
        (
            "In continuous time each visit is exponential. The exact reliability is a phase-type survival "
            "function; theirs weighs the rates by the occupancy p, and is again a lower bound.",
            r"R(t) = \alpha\,e^{(Q-\Lambda)t}\,\mathbf{1}"
            r" \;\ge\; \exp\Big(-\int_0^t \sum_i p_i(u)\,\lambda_i(u)\,du\Big)",
        ),
    ),
    assumptions=(
        "One component is active at a time, and any failure of it fails the run.",
        "A run that has ended never fails. A component with no way out stays active for ever.",
        "Future runs take the paths of these, and the rates are taken as known.",
    ),
    sources=(papers.YAKOVYNA,),
)

REQUESTS = Method(
    steps=(
        (
            "A request fails when its entry span does. The failure belongs to the deepest failing span on "
            "the path that failed last. With k failures in n requests, the interval is Clopper and Pearson's "
            "exact one. If the sampler keeps failed traces w times as often, the share that fails is:",
            r"p = \frac{k}{k + w\,(n - k)}",
        ),
        (
            "For the what-ifs, the next step of a request depends on its entry point and its last steps, "
            "errors included, and a fatal error ends it. This chain fails exactly as often as the requests "
            "did. A fix turns a component's errors into successful visits, which go on as those do. From "
            "each context, the chance of failing then solves:",
            r"f = b + P f",
        ),
    ),
    assumptions=(
        "Requests fail independently, and future traffic is like that in the traces.",
        "A fix changes nothing but that component's errors.",
        "A call that follows from its parent, or consumes a message, neither delays nor fails it.",
    ),
    sources=METHOD.sources,
)
