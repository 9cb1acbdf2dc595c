"""Each worked example of the reference folder gives its answer through `calc`'s own code."""

import json

from portal.rulebooks import loading
from portal.rulebooks.calculations import calculate
from tests.support import needs


def test_every_worked_example():
    examples = json.loads(needs.reference("worked-examples.json").read_text())

    assert examples
    for example in examples:
        outputs = calculate(loading.load(example["rulebook"]), example["rule"], example["inputs"])

        as_printed = json.loads(json.dumps(outputs, default=str))
        assert {name: as_printed[name] for name in example["outputs"]} == example["outputs"], (
            example["name"]
        )
        assert outputs["steps"]
