"""The papers behind the models, and where to find them."""

from urllib.parse import quote_plus

LEDOUX = (
    "J. Ledoux and G. Rubino, A Counting Model for Software Reliability Analysis, INRIA research "
    "report 2060, 1993."
)
CHEUNG = "R. C. Cheung, A User-Oriented Software Reliability Model, 1980."
YAKOVYNA = (
    "V. Yakovyna and O. Nytrebych, Discrete and Continuous Time High-Order Markov Models for "
    "Software Reliability Assessment, 2015."
)
NAMDEO = "A. Namdeo, V. K. Pathak and A. Tiwari, Analysis of a Semi-Markov Model for Software Reliability."
GOEL = (
    "A. L. Goel and K. Okumoto, Time-Dependent Error-Detection Rate Model for Software "
    "Reliability and Other Performance Measures, 1979."
)
BUBNOV = (
    "V. P. Bubnov, A. V. Tyrva and A. D. Khomonenko, Model of reliability of the software with "
    "Coxian distribution of length of intervals between the moments of detection of errors, 2010."
)
TOKUNO = "K. Tokuno and S. Yamada, Software Safety/Reliability Modeling with Imperfect Debugging."

LINKS = {
    LEDOUX: "https://inria.hal.science/inria-00074612",
    CHEUNG: "https://doi.org/10.1109/TSE.1980.234477",
    YAKOVYNA: "https://ceur-ws.org/Vol-1356/",
    GOEL: "https://doi.org/10.1109/TR.1979.5220566",
    BUBNOV: "https://doi.org/10.1109/COMPSAC.2010.78",
    # No lasting address is known for these two, so their links are searches.
    **{paper: f"https://scholar.google.com/scholar?q={quote_plus(paper)}" for paper in (NAMDEO, TOKUNO)},
}
