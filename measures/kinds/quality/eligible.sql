-- Members of the age and gender who were enrolled for long enough, and the days on which care counts.
WITH diagnosed AS (
    SELECT member_id FROM {condition} WHERE day BETWEEN $last_year AND $end
    GROUP BY member_id HAVING count(DISTINCT day) >= $condition_days
),
exempt AS (
    SELECT member_id FROM {exemption} WHERE day <= $end
    EXCEPT SELECT member_id FROM {service} WHERE day BETWEEN $opens AND $end
)
SELECT member_id, birth_date, age, $opens::DATE AS opens, $end::DATE AS closes
FROM {people} SEMI JOIN {enrolled} USING (member_id) ANTI JOIN exempt USING (member_id)
WHERE birth_date IS NOT NULL
  AND ($gender::VARCHAR IS NULL OR gender = $gender)
  AND ($condition_days = 0 OR member_id IN (FROM diagnosed))
