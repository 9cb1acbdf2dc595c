-- The claims received within the dates that no later one has replaced or corrected, and whether each
-- leaves each field blank. A field of a line is blank when no line has it.
WITH claims AS NOT MATERIALIZED (
    FROM encounters
    WHERE received_on BETWEEN $start AND $end AND frequency <> '8' AND claim_type IS NOT NULL
      AND standing IN ('live', 'pended', 'rejected')
),
lines AS (
    SELECT encounter, count(hcpcs) AS hcpcs, count(revenue_code) AS revenue_codes, count(ndc) AS ndcs,
           count(units) AS units, count(days_supply) AS supplies, count(prescriber_npi) AS prescribers,
           count(place_of_service) AS places, count(allowed) AS allowances,
           count(*) FILTER (rendering_source <> 'billing') AS renderers
    FROM received_lines SEMI JOIN claims USING (encounter) GROUP BY encounter
)
SELECT encounter, claim_id, member_id, claim_type, billing_npi, billing_name, start_date, received_on, standing,
       member_id IS NULL AS no_member_id,
       start_date IS NULL AS no_claim_start_date,
       birth_date IS NULL AS no_birth_date,
       billing_npi IS NULL AS no_billing_npi,
       taxonomy IS NULL AS no_taxonomy,
       primary_diagnosis IS NULL AS no_diagnosis_code,
       bill_type IS NULL AS no_bill_type_code,
       -- Only a stay has these, so a change in the share of stays is no change in them.
       coalesce(right(bill_type, 3) LIKE '11_', false) AND admission_date IS NULL AS no_admission_date,
       coalesce(right(bill_type, 3) LIKE '11_', false) AND drg IS NULL AS no_drg_code,
       charge IS NULL AS no_charge_amount,
       paid IS NULL AS no_paid_amount,
       paid_date IS NULL AS no_paid_date,
       coalesce(allowances, 0) = 0 AS no_allowed_amount,
       coalesce(renderers, 0) = 0 AS no_rendering_npi,
       coalesce(places, 0) = 0 AS no_place_of_service_code,
       coalesce(hcpcs, 0) = 0 AS no_hcpcs_code,
       coalesce(revenue_codes, 0) = 0 AS no_revenue_center_code,
       coalesce(units, 0) = 0 AS no_quantity,
       coalesce(ndcs, 0) = 0 AS no_ndc_code,
       coalesce(supplies, 0) = 0 AS no_days_supply,
       coalesce(prescribers, 0) = 0 AS no_prescribing_provider_npi
FROM claims LEFT JOIN lines USING (encounter)
