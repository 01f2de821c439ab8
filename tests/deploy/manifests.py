#!/usr/bin/python3
"""Checks the names and types of every field in Kubernetes manifests against the models of the API's Python client."""
import re
import sys

import yaml
from kubernetes import client

SCALARS = {"str": (str,), "int": (int,), "bool": (bool,), "object": (str, int)}
# The client predates the stable versions of these, whose fields are the same.
PREFIXES = {"HorizontalPodAutoscaler": ("V2", "V2beta2"), "PodDisruptionBudget": ("V1", "V1beta1")}


def faults(value, kind, place):
    if inner := re.fullmatch(r"list\[(.*)\]", kind):
        for index, item in enumerate(value):
            yield from faults(item, inner[1], f"{place}[{index}]")
    elif inner := re.fullmatch(r"dict\(str, (.*)\)", kind):
        for key, item in value.items():
            yield from faults(item, inner[1], f"{place}.{key}")
    elif kind in SCALARS:
        if not isinstance(value, SCALARS[kind]):
            yield f"{place} must be {kind}"
    else:
        model = getattr(client, kind)
        fields = {name: model.openapi_types[attribute] for attribute, name in model.attribute_map.items()}
        for name, item in value.items():
            yield from faults(item, fields[name], f"{place}.{name}") if name in fields else [f"{place} has no {name}"]


def access_faults(document):
    """A pod with a GPU does not run as root, so only a group lets it open a render node."""
    pod = document.get("spec", {}).get("template", {}).get("spec", {})
    limits = [name for container in pod.get("containers", []) for name in container["resources"].get("limits", {})]
    if any("gpu" in name for name in limits) and not pod["securityContext"].get("supplementalGroups"):
        yield f"{document['kind']} has a GPU, and no group for its render node"


def main():
    with open(sys.argv[1]) as file:
        documents = [document for document in yaml.safe_load_all(file) if document]
    found = [] if documents else ["there are no manifests"]
    for document in documents:
        names = (prefix + document["kind"] for prefix in PREFIXES.get(document["kind"], ("V1",)))
        found += faults(document, next(name for name in names if hasattr(client, name)), document["kind"])
        found += access_faults(document)
    return "\n".join(found) or None


if __name__ == "__main__":
    sys.exit(main())
