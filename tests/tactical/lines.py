from taktbook import tactical
from taktbook.core.paths import DATA

SAMPLE = DATA / "tactical" / "sample.json"
LAMPS = tactical.read(SAMPLE)


def line(operations, products, spaces=(4, 4), demand=2, time=1, **first_stage):
    """Stages A, B, ... of one machine; a product is a string of one-letter operations."""
    stages = [{"name": "ABC"[v], "machines": 1, "space": space} for v, space in enumerate(spaces)]
    stages[0] |= first_stage
    return tactical.Instance.parse(
        {
            "stages": stages,
            "operations": [{"name": name, "space": space} for name, space in operations.items()],
            "products": [
                {"name": f"P{k}", "demand": demand, "operations": [(name, time) for name in steps]}
                for k, steps in enumerate(products, start=1)
            ],
        }
    )
