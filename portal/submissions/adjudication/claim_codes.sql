-- Each code of the file, with the day on which it has to be valid. A void is held to none.
FROM (
    -- A flat claim that spans October 1, 2015 is taken for ICD-9 unless it says otherwise.
    SELECT n, position, 'icd' || diagnosis_version || '_diagnosis' AS system,
           unnest(list_append(other_diagnoses, primary_diagnosis)) AS code, {diagnosis} AS day
    FROM claims c
    WHERE frequency <> '8' AND NOT (diagnosis_version = 9 AND end_date >= DATE '2015-10-01')
    UNION ALL
    SELECT n, position, 'icd' || procedure_version || '_procedure', unnest(procedures), {procedure}
    FROM claims c
    WHERE frequency <> '8' AND NOT (procedure_version = 9 AND end_date >= DATE '2015-10-01')
    UNION ALL
    SELECT n, position, 'taxonomy', taxonomy, {taxonomy} FROM claims c WHERE frequency <> '8'
    UNION ALL
    SELECT n, position, each[1], each[2], if(each[1] = 'adjustment_reason', paid_on, served_on)
    FROM (SELECT n, l.position, coalesce(l.start_date, c.start_date) AS served_on,
                 {adjustment_reason} AS paid_on,
                 unnest(list_concat(
                     [['hcpcs', if({is_hipps}, NULL, l.hcpcs)], ['revenue', l.revenue_code],
                      ['place_of_service', coalesce(l.place_of_service, c.place_of_service)], ['ndc', l.ndc]],
                     list_transform(list_concat(c.adjustments, l.adjustments),
                                    lambda reason: ['adjustment_reason', split_part(reason, ':', 2)]))) AS each
          FROM sent_lines l JOIN claims c USING (n) WHERE frequency <> '8')
)
WHERE code <> '' AND day IS NOT NULL
