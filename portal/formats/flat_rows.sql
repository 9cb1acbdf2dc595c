-- An upload's claim lines in the flat layout. A payment or an adjustment that is given only for
-- the whole claim goes on its first line, so that the lines add up. A reversal is negative again.
SELECT c.claim_id, coalesce(l.line, 1) AS claim_line_number, c.member_id, c.claim_type,
       c.start_date AS claim_start_date, c.end_date AS claim_end_date,
       l.start_date AS claim_line_start_date, l.end_date AS claim_line_end_date,
       c.admission_date, c.discharge_date, c.disposition AS discharge_disposition_code,
       l.place_of_service AS place_of_service_code, c.bill_type AS bill_type_code,
       c.drg AS drg_code, l.revenue_code AS revenue_center_code,
       CASE WHEN c.claim_type IS DISTINCT FROM 'pharmacy' THEN sign * l.units END
           AS service_unit_quantity,
       l.hcpcs AS hcpcs_code, l.modifiers AS hcpcs_modifier, l.rendering_npi, c.billing_npi,
       nullif(array_to_string(l.teeth, ' '), '') AS tooth_number,
       nullif(trim(array_to_string(l.surfaces, ' ')), '') AS tooth_surface,
       CASE WHEN c.primary_diagnosis IS NOT NULL OR c.other_diagnoses IS NOT NULL
            THEN 'icd-' || c.diagnosis_version || '-cm' END AS diagnosis_code_type,
       list_concat([c.primary_diagnosis], c.other_diagnoses) AS diagnosis_code,
       CASE WHEN c.procedures IS NOT NULL
            THEN 'icd-' || c.procedure_version || '-pcs' END AS procedure_code_type,
       c.procedures AS procedure_code,
       l.prescriber_npi AS prescribing_provider_npi,
       CASE WHEN c.claim_type = 'pharmacy' THEN c.billing_npi END AS dispensing_provider_npi,
       CASE WHEN c.claim_type = 'pharmacy' THEN l.start_date END AS dispensing_date,
       l.ndc AS ndc_code, CASE WHEN c.claim_type = 'pharmacy' THEN sign * l.units END AS quantity,
       l.days_supply, l.fill_number AS refills, l.rx_number,
       coalesce(l.paid_date, c.paid_date) AS paid_date,
       sign * coalesce(l.paid, CASE WHEN t.paid IS NULL AND claim_line_number = 1 THEN c.paid END)
           AS paid_amount,
       sign * coalesce(l.allowed, CASE WHEN claim_line_number = 1 AND count(l.allowed) OVER (PARTITION BY n) = 0
           THEN try_cast(c.kept['allowed'] AS DECIMAL(14, 2)) END) AS allowed_amount,
       sign * l.charge AS charge_amount,
       CASE WHEN claim_line_number = 1 THEN sign * c.third_party_amount END AS third_party_amount,
       CASE WHEN claim_line_number = 1 THEN sign * c.member_amount END AS member_amount,
       c.payer_claim_id, c.payer_id, c.plan_received_date, c.facility_npi,
       CASE c.crossover WHEN true THEN 'yes' WHEN false THEN 'no' END AS crossover,
       nullif(array_to_string(l.quadrants, ' '), '') AS tooth_quadrant,
       c.frequency AS frequency_code, c.original_claim_id,
       if(c.status = 'zero_paid', 'paid', c.status) AS claim_status,
       nullif(array_to_string(list_transform(
           list_concat(CASE WHEN claim_line_number = 1 THEN c.adjustments END, l.adjustments),
           lambda adjustment: split_part(adjustment, ':', 2)), ' '), '') AS carc,
       c.first_name AS member_first_name, c.last_name AS member_last_name, c.birth_date,
       nullif(coalesce(c.kept['billing_taxonomy'], c.taxonomy), '') AS billing_taxonomy_code,
       c.kept['referring'] AS referring_npi,
       c.kept['admit_type'] AS admit_type_code,
       try_strptime(coalesce(c.kept['prescribed'], c.kept['AM07:DE']),
                    '%Y%m%d')::DATE AS prescribed_date
-- A reader keeps a value that has no column in `other_codes`, as its label, a colon and the value.
FROM (SELECT *, if(reversal, -1, 1)::TINYINT AS sign,
             map(labels, list_transform(labels, lambda label: string_split(
                 list_filter(other_codes, lambda code: starts_with(code, label || ':'))[1], ':')[-1])) AS kept
      FROM claims,
           (SELECT ['allowed', 'billing_taxonomy', 'referring', 'admit_type', 'prescribed', 'AM07:DE'] AS labels)) c
LEFT JOIN lines l USING (n) LEFT JOIN line_totals t USING (n)
ORDER BY n, l.line
