"""Prints the functions that a context promises, by the GL registry.

    promised_functions.py GL_XML API PROFILE VERSION EXTENSION...
"""
import sys
from xml.etree import ElementTree

path, api, profile, version, *extensions = sys.argv[1:]
registry = ElementTree.parse(path).getroot()
features = [each for each in registry.iter("feature") if each.get("api") == api and each.get("number") <= version]
features += [each for each in registry.iter("extension") if each.get("name") in extensions]
names = set()
for block in (block for feature in features for block in feature):
    if block.get("api", api) == api and block.get("profile", profile) == profile:
        change = names.update if block.tag == "require" else names.difference_update
        change(command.get("name") for command in block.iter("command"))
print(*sorted(names))
