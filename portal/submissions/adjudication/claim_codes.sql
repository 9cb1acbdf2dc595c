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
    SELECT n, l.position, unnest(['hcpcs', 'revenue', 'place_of_service', 'ndc']),
           unnest([if({is_hipps}, NULL, l.hcpcs), l.revenue_code,
                   coalesce(l.place_of_service, c.place_of_service), l.ndc]),
           coalesce(l.start_date, c.start_date)
    FROM sent_lines l JOIN claims c USING (n) WHERE frequency <> '8'
    UNION ALL
    SELECT n, l.position, 'adjustment_reason',
           split_part(unnest(list_concat(c.adjustments, l.adjustments)), ':', 2), {adjustment_reason}
    FROM sent_lines l JOIN claims c USING (n) WHERE frequency <> '8'
)
WHERE code <> '' AND day IS NOT NULL
