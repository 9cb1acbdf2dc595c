-- What every reader's claims become. `n` numbers an upload's claims; `position` is a segment,
-- record or row of the claim's unit.

CREATE TABLE sent_claims (
    n INTEGER, unit INTEGER, position INTEGER,
    claim_id VARCHAR, claim_type VARCHAR, frequency VARCHAR, original_claim_id VARCHAR,
    payer_claim_id VARCHAR,
    member_id VARCHAR, last_name VARCHAR, first_name VARCHAR, middle_name VARCHAR,
    birth_date DATE, gender VARCHAR,
    start_date DATE, end_date DATE, admission_date DATE, discharge_date DATE,
    disposition VARCHAR, place_of_service VARCHAR, bill_type VARCHAR, drg VARCHAR,
    billing_npi VARCHAR, billing_name VARCHAR, billing_zip VARCHAR, taxonomy VARCHAR,
    rendering_npi VARCHAR,
    charge DECIMAL(14, 2), paid DECIMAL(14, 2), paid_date DATE, status VARCHAR,
    diagnosis_version UTINYINT, primary_diagnosis VARCHAR, other_diagnoses VARCHAR[],
    procedure_version UTINYINT, procedures VARCHAR[],
    adjustments VARCHAR[], other_codes VARCHAR[], other_dates VARCHAR[],
    facility_npi VARCHAR,
    -- The day that the plan received the claim from its provider.
    plan_received_date DATE,
    -- What other insurers paid, and the member's copay, coinsurance and deductible.
    third_party_amount DECIMAL(14, 2), member_amount DECIMAL(14, 2),
    -- Whether Medicare is among the other payers, and the id under which the plan reports itself.
    crossover BOOLEAN, payer_id VARCHAR,
    -- Rows of a flat table with negative units or dollars, which void the claim that they mirror.
    reversal BOOLEAN
);

CREATE TABLE sent_lines (
    n INTEGER, line INTEGER, position INTEGER,
    start_date DATE, end_date DATE, place_of_service VARCHAR, revenue_code VARCHAR,
    hcpcs VARCHAR, modifiers VARCHAR[], units DECIMAL(14, 3), rendering_npi VARCHAR,
    charge DECIMAL(14, 2), allowed DECIMAL(14, 2), paid DECIMAL(14, 2), paid_date DATE,
    adjustments VARCHAR[], teeth VARCHAR[], surfaces VARCHAR[],
    ndc VARCHAR, rx_number VARCHAR, fill_number INTEGER, days_supply INTEGER,
    prescriber_npi VARCHAR, other_dates VARCHAR[], quadrants VARCHAR[]
);

-- `name` is the column above that a fault is about, and `field` is what the sender calls it.
-- A row whose edit is 'reading_note' says how something was read, and does not fail the claim.
CREATE TABLE faults (
    n INTEGER, position INTEGER, edit VARCHAR, field VARCHAR, message VARCHAR, name VARCHAR
);
