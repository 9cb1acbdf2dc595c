-- The claims of one visit or fill. Duplicates and reversal rows are looked for among them.
CREATE OR REPLACE MACRO visit_of(member_id, start_date, billing_npi, prescription_key) AS
    CASE WHEN member_id IS NOT NULL AND start_date IS NOT NULL
         THEN hash(member_id, start_date, billing_npi, prescription_key) END;

-- A list in order, as text. DuckDB's array_to_string takes three times as long to plan.
CREATE OR REPLACE MACRO sorted_text(items, separator) AS
    CASE WHEN items IS NOT NULL THEN list_aggr(list_sort(items), 'string_agg', separator) END;

CREATE OR REPLACE MACRO has_reason(adjustments) AS coalesce(len(list_filter(adjustments,
    lambda a: regexp_full_match(split_part(a, ':', 2), '[1-9]\d{0,2}|[ABDPWY]\d{1,2}')
              OR starts_with(a, 'NCPDP:'))) > 0, false);
CREATE OR REPLACE MACRO is_blank(items) AS coalesce(array_to_string(items, ''), '') = '';
