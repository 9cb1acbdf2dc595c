"""Read a whole ratio back in plain words."""

from collections.abc import Iterator, Sequence

from measures.kinds.ratio.rule import RatioKeys, Rule, name_of
from portal.rulebooks.expressions.describe import Substitute, in_words
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.expressions.vocabulary import Type
from portal.rulebooks.schema import Measure, Rulebook


def sentences(keys: RatioKeys, rule: Rule, measure: Measure, rules: Rulebook) -> Iterator[str]:
    titled = _titles_in(rules)

    def words(node: Node) -> str:
        return in_words(node, titled)

    def listed(nodes: Sequence[Node]) -> str:
        return " and ".join(map(words, nodes))

    rows = rule.rows.plural
    yield f"There is one row for each {rule.rows.one_for_each}."
    if name_of(rule.dated_by) in ("period_start", "period_end"):
        yield f"Each {measure.period} takes all of the plan's {rows}, whatever their dates."
    else:
        yield f"Each {measure.period} takes the {rows} for which {words(rule.dated_by)} falls in it."
    if rule.where:
        yield f"Only those are measured where {words(rule.where)}."
    if rule.once_per:
        yield f"Rows that share {listed(rule.once_per)} count once."

    def summed(node: Node | None) -> str:
        if node is None:
            return f"the number of {rows} measured"
        if node.type == Type.CONDITION:
            return f"the number of those where {words(node)}"
        return f"the sum of {words(node)}"

    above = summed(rule.numerator)
    if whole := rule.total_numerator:
        is_a_test = whole.type == Type.CONDITION
        above = f"1 if {words(whole)}, and otherwise 0" if is_a_test else words(whole)
    if rule.is_count:
        yield f"The result is {above}."
    else:
        yield f"The numerator is {above}."
        total = None if rule.is_over("rows") else rule.denominator
        yield f"The denominator is {words(total) if total else summed(rule.summed_denominator)}."
        times = "" if keys.scale == 1 else f", times {keys.scale:,}"
        yield f"The result is the numerator divided by the denominator{times}."
    if count := keys.change_from_mean_of:
        yield (
            f"What is judged is its change, in percent, from the mean of the {count} "
            f"{measure.period}s before."
        )
    if rule.members_where:
        yield f"A member counts only where {words(rule.members_where)}."
    if rule.by:
        yield f"There is a separate result for each value of {listed(rule.by)}."
    if any(field.per_line or field.is_list for field in rule.fields):
        yield (
            "Where a field has several values on one row, a test holds if any of them meets it. "
            'A test that it "is not" a value, is blank, or is valid or known must hold of them all.'
        )
    if keys.min_denominator:
        yield f"It is not applicable if the denominator is below {keys.min_denominator:,f}."
    if rule.applies_when:
        yield f"It applies only when {words(rule.applies_when)}."
    if rule.due_on:
        yield f"An outage excuses an error if {words(rule.due_on)} falls in it."
    if measure.run_out_days:
        yield f"It is judged {measure.run_out_days} days after the {measure.period} ends."


def _titles_in(rules: Rulebook) -> Substitute:
    def titled(node: Node) -> str | None:
        if node.op == "is_service":
            return f'the claim is of the service "{rules.services[str(node.args[0].value)].title}"'
        if node.op == "in_set":
            title = rules.code_sets[str(node.args[1].value)].title
            return f'{in_words(node.args[0])} is in the code set "{title}"'
        return None

    return titled
