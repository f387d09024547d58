"""How a model prints: its class, and the few numbers that tell it from another."""


def summary(model: object, **numbers: float) -> str:
    shown = ", ".join(f"{name}={float(value):.6g}" for name, value in numbers.items())
    return f"<{type(model).__name__}: {shown}>"
