-- Add the gathered rows to the claims, lines and faults that every reader fills.

INSERT INTO sent_claims BY NAME
SELECT n, $unit AS unit, t.first_position AS position, r.claim_id,
       coalesce(t.given_type, t.inferred_type) AS claim_type,
       -- Without a frequency code, the type of bill's last digit stands in. A 7 there replaces the
       -- claim of that id only if there is one, since a table may hold just a stay's final bill.
       CASE WHEN r.reversal THEN '8'
            WHEN r.frequency_code IS NOT NULL THEN r.frequency_code
            WHEN t.bill_type[3] = '7' THEN if(r.original_claim_id IS NULL, NULL, '7')
            WHEN t.bill_type[3] NOT IN ('', 'X') THEN t.bill_type[3] END AS frequency,
       -- A void that names its original, or has no service to mirror, is matched like any other void.
       r.reversal AND NOT (r.frequency_code IS NOT DISTINCT FROM '8'
                           AND (r.original_claim_id IS NOT NULL
                                OR coalesce(r.hcpcs_code, r.revenue_center_code, r.ndc_code) IS NULL))
           AS reversal,
       r.original_claim_id, r.payer_claim_id, r.payer_id, r.member_id,
       r.member_last_name AS last_name, r.member_first_name AS first_name, r.birth_date,
       t.start_date, t.end_date, r.admission_date, r.discharge_date, t.plan_received_date,
       r.discharge_disposition_code AS disposition, r.place_of_service_code AS place_of_service,
       t.bill_type, r.drg_code AS drg, r.facility_npi, t.taxonomy,
       CASE WHEN coalesce(t.referring_npi, t.admit_type) IS NOT NULL OR t.prescribed_date IS NOT NULL
            THEN present(['referring:' || t.referring_npi, 'admit_type:' || t.admit_type,
                          'prescribed:' || strftime(t.prescribed_date, '%Y%m%d')]) END AS other_codes,
       coalesce(r.billing_npi,
                if(coalesce(t.given_type, t.inferred_type) = 'institutional', r.facility_npi, NULL),
                r.dispensing_provider_npi) AS billing_npi,
       t.charge, t.paid, t.paid_date, t.status, t.crossover,
       if(r.reversal, abs(t.third_party_amount), t.third_party_amount) AS third_party_amount,
       if(r.reversal, abs(t.member_amount), t.member_amount) AS member_amount,
       -- if extras
       adjustments_in(later.carc) AS adjustments,
       -- end
       -- if extras or other_diagnoses
       nullif(list_filter(once_each(list_concat(r.diagnoses, later.diagnoses)),
                          lambda code: code IS DISTINCT FROM r.diagnosis_code_1), []) AS other_diagnoses,
       -- end
       -- if procedure_code
       nullif(once_each(list_concat(r.procedures, later.procedures)), []) AS procedures,
       -- end
       t.diagnosis_version, r.diagnosis_code_1 AS primary_diagnosis, t.procedure_version
FROM claim_rows r
JOIN row_totals t USING (n)
-- if extras or other_diagnoses or procedure_code
LEFT JOIN row_extras later USING (n)
-- end
WHERE line = 1;

INSERT INTO sent_lines BY NAME
SELECT n, line, position,
       coalesce(claim_line_start_date, dispensing_date) AS start_date,
       claim_line_end_date AS end_date,
       place_of_service_code AS place_of_service, revenue_center_code AS revenue_code,
       hcpcs_code AS hcpcs,
       -- if hcpcs_modifier
       present([hcpcs_modifier_1, hcpcs_modifier_2, hcpcs_modifier_3, hcpcs_modifier_4,
                hcpcs_modifier_5]) AS modifiers,
       -- end
       coalesce(service_unit_quantity, quantity) AS units, rendering_npi,
       charge_amount AS charge, allowed_amount AS allowed, paid_amount AS paid, paid_date,
       -- if carc
       adjustments_in(carc) AS adjustments,
       -- end
       -- if tooth_number or tooth_surface or tooth_quadrant
       list_transform(words(tooth_number), lambda tooth: regexp_replace(tooth, '\.0+$', '')) AS teeth,
       words(tooth_surface) AS surfaces,
       list_transform(words(tooth_quadrant), lambda area: as_quadrant(area)) AS quadrants,
       -- end
       ndc_code AS ndc, nullif(ltrim(rx_number, '0'), '') AS rx_number, refills AS fill_number,
       days_supply, prescribing_provider_npi AS prescriber_npi
FROM claim_rows WHERE NOT is_total;

-- if faults
INSERT INTO faults
SELECT n, position, 'malformed', field, message,
       CASE WHEN name IN ('claim_start_date', 'claim_line_start_date', 'dispensing_date')
            THEN 'start_date' WHEN name = 'ndc_code' THEN 'ndc' ELSE name END
FROM rows_faults JOIN row_claims USING (position);
-- end

-- if frequency
INSERT INTO faults
SELECT n, position, 'malformed', 'frequency_code',
       concat('The type of bill, ', bill_type_code, ', is a void, but the frequency code is ',
              frequency_code, '. Make them agree.'), NULL
FROM claim_rows WHERE line = 1 AND bill_type_code[3] = '8' AND frequency_code <> '8' AND NOT reversal;
-- end
