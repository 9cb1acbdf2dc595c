-- Claims that can be read, but are unlikely to be true. The rulebook decides which of these count.
INSERT INTO faults (n, position, edit, message)
WITH enrolled AS (
    SELECT member_id, arg_max(birth_date, (start_date, end_date, seq)) AS born
    FROM enrollment WHERE member_id IN (SELECT member_id FROM claims) GROUP BY member_id
),
found AS (
    SELECT n, position, unnest([
        CASE WHEN abs(birth_date - born) > $birth_days THEN ['birth_date_mismatch',
            'The date of birth, ' || birth_date || ', is ' || abs(birth_date - born)
            || ' days from the one in the state''s enrollment.'] END,
        CASE WHEN end_date < coalesce(born, birth_date) AND end_date < coalesce(birth_date, born)
            THEN ['service_before_birth',
                  'The service ended on ' || end_date || ', before the member was born.'] END,
        CASE WHEN paid > charge * $times::INTEGER AND paid - charge > $dollars::INTEGER
            THEN ['payment_over_charge',
                  'The plan paid ' || paid || ' on a charge of ' || charge || '.'] END,
        CASE WHEN paid_date < start_date THEN ['payment_before_service',
            'The claim was paid on ' || paid_date || ', before the service on ' || start_date || '.'] END,
        CASE WHEN paid_date > received_on + $days_ahead::INTEGER THEN ['payment_in_future',
            'The paid date, ' || paid_date || ', is after the file was received.'] END,
        CASE WHEN discharge_date < admission_date THEN ['stay_dates_conflict',
                 'The discharge, on ' || discharge_date || ', is before the admission, on '
                 || admission_date || '.']
             WHEN claim_type = 'institutional' AND end_date < admission_date THEN ['stay_dates_conflict',
                 'The bill ends on ' || end_date || ', before the admission on ' || admission_date || '.'] END,
        -- A claim that spans October 1, 2015 may be in either system.
        CASE WHEN primary_diagnosis IS NOT NULL
                  AND if(diagnosis_version = 9, start_date >= DATE '2015-10-01', end_date < DATE '2015-10-01')
            THEN ['wrong_icd_version',
                  'The diagnoses are in ICD-' || diagnosis_version || ', for a service on ' || start_date
                  || '. ICD-10 replaced ICD-9 on 2015-10-01.'] END,
        -- A year of age is taken as 365 days at one end and 366 at the other, in the plan's favor.
        CASE WHEN diagnosis_version = 10 AND CASE
                WHEN primary_diagnosis LIKE 'Z38%' THEN start_date - coalesce(born, birth_date) > 366
                WHEN primary_diagnosis LIKE 'O%'
                    THEN start_date - coalesce(born, birth_date) NOT BETWEEN 9 * 365 AND 65 * 366 END
            THEN ['diagnosis_age_conflict',
                  'The principal diagnosis, ' || primary_diagnosis || ', is for '
                  || if(primary_diagnosis LIKE 'O%', 'a mother aged 9 to 64', 'a newborn')
                  || ', and the member is not one.'] END
    ]) AS fault
    FROM claims JOIN unit_files USING (unit) LEFT JOIN enrolled USING (member_id) WHERE frequency <> '8'
    UNION ALL
    SELECT n, position, ['quantity_too_high', if(days_supply > 366,
               'The line has a supply of ' || days_supply || ' days.',
               'The line has ' || units::BIGINT || ' units of ' || hcpcs || ', an office visit.')]
    FROM sent_lines
    WHERE (days_supply > 366 OR hcpcs BETWEEN '99201' AND '99215'
                                AND units > 3 * (coalesce(end_date - start_date, 0) + 1))
      AND n IN (SELECT n FROM claims WHERE frequency <> '8')
)
SELECT n, position, fault[1], fault[2] FROM found WHERE fault IS NOT NULL
