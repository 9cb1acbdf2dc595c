-- The elements that a rulebook may require beyond those that every claim needs.
-- `required` has a row for each claim type and element that this one does require.

INSERT INTO faults
WITH of_claims AS (
    SELECT n, position, claim_type, unnest([
        CASE WHEN (last_name IS NULL OR (first_name IS NULL AND kind = 'table'
                                         AND NOT list_contains(absent, 'member_first_name')))
              AND NOT list_has_all(absent, ['member_first_name', 'member_last_name'])
             THEN 'member_name' END,
        CASE WHEN birth_date IS NULL THEN 'birth_date' END,
        CASE WHEN primary_diagnosis IS NULL THEN 'diagnosis' END,
        CASE WHEN paid_date IS NULL THEN 'paid_date' END,
        CASE WHEN status = 'denied' AND NOT has_reason(adjustments)
              AND n NOT IN (SELECT n FROM sent_lines WHERE has_reason(adjustments))
             THEN 'adjustment_reason' END]) AS element
    FROM checked JOIN units USING (unit)
),
of_lines AS (
    SELECT n, l.position, c.claim_type, unnest([
        CASE WHEN l.rendering_npi IS NULL THEN 'provider' END,
        CASE WHEN hcpcs IS NULL THEN 'procedure_code' END,
        CASE WHEN l.charge IS NULL THEN 'line_charge' END,
        CASE WHEN units IS NULL THEN 'units' END,
        CASE WHEN is_blank(teeth) AND hcpcs IN (FROM tooth_codes) THEN 'tooth' END,
        CASE WHEN is_blank(surfaces) AND hcpcs IN (FROM surface_codes) THEN 'surface' END]) AS element
    FROM lines l JOIN checked c USING (n)
),
elements (element, words) AS (VALUES
    ('member_name', 'The member''s name'), ('birth_date', 'The date of birth'),
    ('diagnosis', 'The primary diagnosis'), ('paid_date', 'The paid date'),
    ('adjustment_reason', 'A valid adjustment reason (CARC) for the denial'),
    ('provider', 'The rendering or billing provider'), ('procedure_code', 'The procedure code'),
    ('line_charge', 'The line''s charge'), ('units', 'The number of units'),
    ('tooth', 'The tooth number'), ('surface', 'The tooth surface')
)
SELECT n, position, 'minimum_data_set', NULL, words || ' is missing.', element
FROM (FROM of_claims UNION ALL FROM of_lines)
SEMI JOIN required USING (claim_type, element)
JOIN elements USING (element);
