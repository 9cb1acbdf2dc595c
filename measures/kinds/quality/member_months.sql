-- Each member's months in the contract's programs, if their age at the year's end is in range.
WITH counted AS (
    SELECT member_id, count(*) AS months FROM {months}
    WHERE len($populations::VARCHAR[]) = 0 OR list_contains($populations, population)
    GROUP BY member_id
)
SELECT member_id, age, months FROM counted JOIN {people} USING (member_id)
