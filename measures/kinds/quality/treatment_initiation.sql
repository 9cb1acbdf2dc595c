-- One row for each member whose first episode of the intake period is a new one.
WITH diagnosed AS (
    SELECT member_id, day, last_day, encounter, billing_npi,
           encounter IN (SELECT encounter FROM {inpatient}) AS inpatient,
           encounter IN (SELECT encounter FROM {treatment}) AS visit,
           encounter IN (SELECT encounter FROM {not_treatment})
               OR encounter IN (SELECT encounter FROM {unless_admitted}
                                EXCEPT SELECT encounter FROM {inpatient}) AS not_treatment
    FROM {diagnosed}
    UNION ALL
    SELECT member_id, day, day, NULL, rendering_npi, false, true, false FROM {fee_for_service}
    -- ICD-10 replaced ICD-9 on October 1, 2015.
    WHERE if(day < DATE '2015-10-01', diagnosis IN (FROM {icd9}), diagnosis IN (FROM {icd10}))
),
events AS (
    SELECT member_id, day, encounter, billing_npi FROM diagnosed
    WHERE day BETWEEN $start AND $through AND (inpatient OR visit OR not_treatment)
    QUALIFY row_number() OVER (PARTITION BY member_id ORDER BY day, not_treatment DESC, encounter) = 1
),
new_episodes AS (
    FROM ({enrolled}) i ANTI JOIN diagnosed d
      ON d.member_id = i.member_id AND d.day BETWEEN i.day - $clear_days::INTEGER AND i.day - 1
),
-- An inpatient stay is treatment in itself. A visit on the first day must be with another provider.
initiated AS (
    SELECT i.member_id, d.day AS cared_on, d.encounter IS NULL AS outside,
           d.inpatient AND d.last_day > $discharged_by AS discharged_late
    FROM new_episodes i JOIN diagnosed d
      ON d.member_id = i.member_id AND d.day BETWEEN i.day AND i.day + $within::INTEGER
    WHERE (d.inpatient OR d.visit) AND NOT d.not_treatment
      AND (d.inpatient OR d.day > i.day OR d.billing_npi <> i.billing_npi)
    QUALIFY row_number() OVER (PARTITION BY i.member_id ORDER BY d.day, discharged_late DESC, outside) = 1
)
SELECT '' AS stratum, discharged_late IS false AS numerator, discharged_late IS NOT true AS denominator,
       member_id, day, encounter, CASE WHEN NOT outside THEN cared_on END AS cared_on,
       CASE WHEN discharged_late THEN 'Excluded: discharged too late in the year'
            WHEN NOT discharged_late THEN 'Treatment began in time'
            ELSE 'No treatment in time' END AS verdict
FROM new_episodes LEFT JOIN initiated USING (member_id)
