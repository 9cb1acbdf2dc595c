-- Claims that were denied as a whole, or on every line.
SELECT encounter
FROM received JOIN (
    SELECT encounter, count(line) AS denied_lines, bool_or(line IS NULL) AS whole_claim
    FROM {denied_lines} GROUP BY encounter
) USING (encounter)
WHERE start_date BETWEEN $start AND $end AND (whole_claim OR denied_lines = line_count)
