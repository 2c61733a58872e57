"""Print the JSON Schema of the case file, for editors."""

import json
from argparse import Namespace

from pilebulb.model.schema import case_schema


def main(arguments: Namespace) -> int:
    print(json.dumps(case_schema(), indent=1))
    return 0
