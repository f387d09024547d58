"""The architecture model in brief, as pages and reports explain it."""

from softrel_engine.analyses.result import Method

METHOD = Method(
    steps=(
        (
            "Control moves between components as a Markov chain with transfer rates q(i, j). A primary "
            "failure breaks the run, which restarts in j with probability α(i, j); a secondary failure is "
            "counted and the run goes on. The matrix A holds the rates of moves without a failure, and D "
            "those with one.",
            r"a(i,j) = q(i,j)\,[1-\lambda(i,j)]\,[1-\mu(i,j)]",
        ),
        (
            "On its diagonal, D has the component's secondary rate μ as its last term.",
            r"d(i,j) = \left[\lambda_i + \sum_k q(i,k)\,\lambda(i,k)\right]\alpha(i,j)"
            r" + q(i,j)\,[1-\lambda(i,j)]\,\mu(i,j)",
        ),
        (
            "The probabilities of k failures by time t follow from A and D. They are solved to 1e-9, with no "
            "simulation, however many calls the period holds.",
            r"P_k'(t) = P_k(t)\,A + P_{k-1}(t)\,D, \qquad P(N_t = k) = \alpha\,P_k(t)\,\mathbf{1}",
        ),
        (
            "Reliability is the probability of no failure. The long-run rate weighs each component's failure "
            "rate by π, its share of the time.",
            r"R(t) = \alpha\,e^{At}\,\mathbf{1}, \qquad \mathrm{MTTF} = \alpha\,(-A)^{-1}\,\mathbf{1},"
            r" \qquad \lambda^* = \pi\,D\,\mathbf{1}",
        ),
    ),
    assumptions=(
        "One component is active at a time, and where control goes next depends on that component alone.",
        "Visit times are exponential, or Erlang for a component with several stages.",
        "A failure rate applies while its component is active. "
        "Nothing is repaired, and a restart takes no time.",
        "The rates are taken as known: the spread shown is chance, not uncertainty about your inputs.",
    ),
    sources=(
        "J. Ledoux and G. Rubino, A Counting Model for Software Reliability Analysis, INRIA research "
        "report 2060, 1993.",
    ),
)
