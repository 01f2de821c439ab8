"""Tables of calls that are defined whatever the state is, each with the queries that show its effect.

A row is `PATTERN -> QUERY, QUERY...`, in the patterns of builder.py. A query of enums alone is a glGet of one of them.
"""
from generator.builder import Unavailable


def ask(builder, query, earlier=()):
    if query.split()[0].isupper() or " " not in query:
        # A matrix is compared within a tolerance, which has no meaning after rounding.
        query = f"{'Get{Float,Double}v' if query.endswith('_MATRIX') else 'Get'} {'|'.join(query.split())} ?"
    builder.call(query, earlier=earlier)


def watch(builder, queries, earlier=()):
    """Has these queries asked soon, and again later on."""
    builder.queries += [(query.strip(), earlier) for query in queries.split(", ") if query.strip()]


def ask_again(builder):
    ask(builder, *builder.pick(builder.queries[-3:] if builder.chance(0.5) else builder.queries))


def table(text):
    """Gives the action that runs one of the rows."""
    rows = [row.partition("->") for row in text.strip().replace("\n        ", " ").splitlines()]

    def run_row(builder):
        usable = [row for row in rows if builder.has(row[0].split()[0])]
        if not usable:
            raise Unavailable
        setter, _, queries = builder.favourite(text, usable, 8)
        watch(builder, queries, builder.call(setter))

    return run_row
