code_sets:
  inpatient_bill_types:
    title: Acute inpatient bills
    source: Part II, Inpatient Hospital
    codes:
      bill_type: [11, 12, 41, 84]
  newborn:
    title: Newborn exclusions
    source: Part II, Inpatient Hospital
    codes:
      icd9_diagnosis: [V30-V39]
      icd10_diagnosis: [Z37.0-Z37.9]
  mental_disorders:
    title: Mental health and chemical dependency diagnoses
    source: Part II, Inpatient Hospital and Behavioral Health
    codes:
      icd9_diagnosis: [290-316]
      icd10_diagnosis: [F01.50-F99]
  psychiatry:
    title: Psychiatry services
    source: Part II, Behavioral Health
    codes:
      hcpcs: [90801-90899]
  poisoning:
    title: Poisoning by drugs
    source: Part II, Behavioral Health
    codes:
      icd9_diagnosis: [960-979]
      icd10_diagnosis: [T36-T39, T40-T49, T50]
  alcohol_or_drug:
    title: Alcohol and drug diagnoses that make a poisoning count
    source: Part II, Behavioral Health
    assumption: The contract lists these in ICD-9 only. The ICD-10 codes are their counterparts.
    codes:
      icd9_diagnosis: [291, 292, 303-305, 535.3, 571.1]
      icd10_diagnosis: [F10-F19, K29.20, K29.21, K70.0-K70.9]
  alcoholic_disease:
    title: Alcoholic liver disease and gastritis
    source: Part II, Behavioral Health
    assumption: >-
      The ICD-10 list gives these with no condition, so they count as a primary diagnosis. Their
      ICD-9 counterparts are given only as second diagnoses beside a poisoning.
    codes:
      icd10_diagnosis: [K70.0-K70.9, K29.20, K29.21]
  behavioral_procedures:
    title: Electroconvulsive therapy, detoxification and substance abuse treatment
    source: Part II, Behavioral Health
    codes:
      icd9_procedure: [94.26, 94.27, 94.61-94.69]
      icd10_procedure: [
        HZ30ZZZ-HZ3BZZZ, HZ40ZZZ-HZ4BZZZ, HZ50ZZZ-HZ5BZZZ, HZ5CZZZ, HZ5DZZZ, HZ63ZZZ,
        HZ80ZZZ-HZ99ZZZ, GZB0ZZZ-GZB4ZZZ, HZ2ZZZZ, HZ93ZZZ, HZ96ZZZ]
  clinic_visit:
    title: Health center visit (FQHC or outpatient health facility)
    source: Part II, Behavioral Health, Dental, Vision, and Primary & Specialist Care
    codes:
      hcpcs: [T1015]
  medical_modifier:
    title: Health center modifier for medical care
    source: Part II, Primary & Specialist Care
    codes:
      modifier: [U1]
  dental_modifier:
    title: Health center modifier for dental care
    source: Part II, Dental
    codes:
      modifier: [U2]
  behavioral_modifier:
    title: Health center modifier for behavioral health
    source: Part II, Behavioral Health
    codes:
      modifier: [U3]
  vision_modifier:
    title: Health center modifier for vision care
    source: Part II, Vision
    codes:
      modifier: [U7]
  emergency_facility:
    title: Emergency department, on a facility's claim
    source: Part II, Emergency Department
    assumption: Revenue code 981 is read as 0981.
    codes:
      bill_type: [13, 43]
      revenue: ["045?", 0981]
  emergency_professional:
    title: Emergency department, on a practitioner's claim
    source: Part II, Emergency Department
    codes:
      hcpcs: [10040-69979, 99281-99288]
      place_of_service: [23]
  dental:
    title: Dental services
    source: Part II, Dental
    assumption: >-
      0CCWZ2 is read as 0CCWXZ2. Diagnostic procedures are those with qualifier X, and are left
      out of all four of 0N9R, 0N9S, 0N9T and 0N9V.
    codes:
      hcpcs: [70300, 70310, 70320, 70350, 70355, D0120-D9999]
      icd9_procedure: [23, 24, 87.11, 87.12, 89.31, 93.55, 96.54, 97.22, 97.33-97.35, 99.97]
      icd10_procedure: [
        0C5WXZ0-0C5WXZ2, 0C5XXZ0-0C5XXZ2, 0C95-0C96, 0C9WXZ0-0C9WXZ2, 0C9XXZ0-0C9XXZ2, 0CB5-0CB6,
        0CBWXZ0-0CBWXZ2, 0CBXXZ0-0CBXXZ2, 0CC50ZZ, 0CC53ZZ, 0CC60ZZ, 0CC63ZZ, 0CDW-0CDX,
        0CJY0ZZ-0CJY8ZZ, 0CN4-0CN6, 0CNWXZ0-0CNWXZ2, 0CNXXZ0-0CNXXZ2, 0CQ5-0CQ6, 0CQW-0CQX, 0CR6,
        0CRW0J0-0CRW0J2, 0CRWXJ0-0CRWXJ2, 0CRX0J0-0CRX0J2, 0CRXXJ0-0CRXXJ2, 0CSW-0CSX, 0CTW-0CTX,
        0CU5-0CU6, 0N9R, 0N9S, 0N9T, 0N9V, 0NBR, 0NBS, 0NBT, 0NBV, 0NCR, 0NCS, 0NCT, 0NCV, 0NQR,
        0NQS, 0NQT, 0NQV, BN0JZZZ, BN0GZZZ, BN0HZZZ, 0CJYXZZ, 2W31X9Z, 0CCWXZ0-0CCWXZ2,
        0CCXXZ0-0CCXXZ2, 2Y00X5Z, 2W51XYZ, 2Y50X5Z, 0CPYXJZ, F0DZ8UZ]
    excluding:
      icd10_procedure: [0CR6XJZ, "0N9R??X", "0N9S??X", "0N9T??X", "0N9V??X"]
  vision:
    title: Vision services
    source: Part II, Vision
    assumption: >-
      08TO is read as 08T0, and the second Z01.00 as Z01.01. The exclusions that the contract gives
      in words are read from the device character: 3 is an infusion device, J a synthetic
      substitute, and 7 and K are tissue substitutes.
    codes:
      hcpcs: [92002-92371, 92499, 65091-68899, S0620, S0621, S0625, S3000]
      icd9_diagnosis: [V72.0]
      icd10_diagnosis: [Z01.00, Z01.01]
      icd9_procedure: [08-16, 95.0-95.2]
      icd10_procedure: [
        08J0XZZ, 08J1XZZ, 4A07X0Z, 4A07X7Z, B30N0ZZ-B30NYZZ, B803ZZZ-B805ZZZ, B806ZZZ-B807ZZZ,
        B845ZZZ-B847ZZZ, C8191ZZ, C819YZZ, C81YYZZ,
        080-081, 085, 0892-0897, 089C-089D, 089N-089T, 089X-089Y, 08B, 08C0-08C1, 08C23ZZ, 08C33ZZ,
        08C4-08C5, 08C8-08C9, 08CA-08CF, 08CGXZZ, 08CHXZZ, 08CJ-08CK, 08CLXZZ, 08CMXZZ, 08CN-08CT,
        08CV3ZZ, 08CVXZZ, 08CW3ZZ, 08CWXZZ, 08CX-08CY, 08D, 08H, 08J, 08L, 08N2-08N5, 08NC-08ND,
        08NJ-08NT, 08P003Z, 08P070Z, 08P080Z, 08P00CZ, 08P03CZ, 08P07CZ, 08P08CZ, 08P00DZ, 08P03DZ,
        08P07DZ, 08P08DZ, 08P00JZ, 08P03JZ, 08P07JZ, 08P08JZ, 08P103Z, 08P10CZ, 08P10DZ, 08P10JZ,
        08P13CZ, 08P13DZ, 08P13JZ, 08P170Z, 08P17CZ, 08P17DZ, 08P17JZ, 08P180Z, 08P18CZ, 08P18DZ,
        08P18JZ, 08PJ-08PK,
        08Q0-08QF, 08QJ-08QY, 08R0-08R7, 08R8-08R9, 08RC-08RD, 08RJ-08RK, 08RN-08RY, 08SC-08SD,
        08SL-08SR, 08T0-08T5, 08TC-08TD, 08TL-08TM, 08TV-08TW, 08U00JZ, 08U03JZ, 08U10JZ, 08U13JZ,
        08U807Z, 08U80KZ, 08U837Z, 08U83KZ, 08U8X7Z, 08U8XKZ, 08U907Z, 08U90KZ, 08U937Z, 08U93KZ,
        08U9X7Z, 08U9XKZ, 08UC-08UD, 08UE0JZ, 08UE3JZ, 08UF0JZ, 08UF3JZ, 08UN-08UY, 08W00JZ,
        08W03JZ, 08W10JZ, 08W13JZ, 08X]
    excluding:
      icd10_procedure: [
        0854, 0855, 085G, 085H, 085L, 085M, "08H??3", "08R8?J", "08R9?J", "08RJ?7", "08RJ?K",
        "08RK?7", "08RK?K"]
  primary_specialist:
    title: Primary and specialist care
    source: Part II, Primary & Specialist Care
    codes:
      hcpcs: [
        99201-99215, 99241-99245, 99301-99337, 99341-99350, 99381-99429, 99499, 59425-59430,
        H1000-H1005, H1011, S0610-S0612, S9436, S9437, S9444, S9447, S9452, S9470, G0344]
      icd9_diagnosis: [V20.2, V70.0, V70.3, V70.5, V70.6, V70.8, V70.9]
      icd10_diagnosis: [
        Z00.121, Z00.129, Z00.00-Z00.01, Z02.0-Z02.6, Z02.71, Z02.82, Z02.89, Z00.8]
  dme:
    title: Durable medical equipment
    source: Part II, Durable Medical Equipment
    codes:
      hcpcs: [
        A4206-A8004, A9040, B4034-B9999, E0100-E8002, K0001-K0898, L0100-L9999, Q0036, Q0040,
        Q0046, S5517, S5518, S5520, S5521, T4521-T5999, XX001, XX002, XX004, X1422-X1428,
        Y0021-Y0024, Y0499, Y0500, Y2010-Y2083, Y2271, Y2845, Y4211, Y9039-Y9049, Y9101-Y9190,
        Z7038]
  delivery_procedures_icd10:
    title: Delivery procedures, ICD-10
    source: Part II, Deliveries
    codes:
      icd10_procedure: [10D07Z3-10D07Z8, 10D00Z0-10D00Z2, 10E0XZZ]
  delivery_procedures_icd9:
    title: Delivery procedures, ICD-9
    source: Part II, Deliveries
    codes:
      icd9_procedure: [72, 73.51, 73.59, 73.8, 73.9, 74]
  delivery_other_codes:
    title: Delivery CPT codes and diagnoses
    source: Part II, Deliveries
    assumption: >-
      The contract prints these, but its footnote counts procedure codes only, so no measure uses
      them. A state that wants them adds them to the deliveries service.
    codes:
      hcpcs: [59400-59410, 59510-59515, 59610-59622]
      icd9_diagnosis: [
        V24.0, V27, 650, "64??1", "64??2", "65??1", "65??2", "66??1", "66??2", "67??1", "67??2"]
    excluding:
      icd9_diagnosis: [677-679]
  no_rendering_provider_needed:
    title: Anesthesia, radiology, pathology and laboratory procedures
    source: Part II, Incomplete Rendering Provider Data
    assumption: >-
      G0477-G0438 is read as G0477-G0483. Every code that starts with S or Q is taken as a
      laboratory code.
    codes:
      hcpcs: [
        00100-01999, 70010-79999, 80047-89398, 36415, 36416, 36420, 36425, "S????", "Q????", 99001,
        G0103, G0123, G0431, G0434, P9604, G6030-G6058, G0477-G0483]

services:
  inpatient:
    title: Acute inpatient stay
    source: Part II, Inpatient Hospital
    any_of:
      - {label: Inpatient bill, claim_types: [institutional], bill_type: inpatient_bill_types}
  newborn:
    title: Newborn stay
    source: Part II, Inpatient Hospital
    any_of:
      - {label: Newborn diagnosis, claim_types: [institutional], diagnosis: newborn}
  mental_health_stay:
    title: Mental health or chemical dependency stay
    source: Part II, Inpatient Hospital
    any_of:
      - label: Mental health primary diagnosis
        claim_types: [institutional]
        primary_diagnosis: mental_disorders
  behavioral_health:
    title: Behavioral health visit
    source: Part II, Behavioral Health
    assumption: A diagnosis counts when it is the primary one.
    any_of:
      - {label: Psychiatry service, hcpcs: psychiatry}
      - {label: Health center behavioral visit, hcpcs: clinic_visit, modifier: behavioral_modifier}
      - {label: Mental health primary diagnosis, primary_diagnosis: mental_disorders}
      - {label: Alcoholic disease primary diagnosis, primary_diagnosis: alcoholic_disease}
      - label: Poisoning with an alcohol or drug diagnosis
        primary_diagnosis: poisoning
        secondary_diagnosis: alcohol_or_drug
      - {label: Behavioral health procedure, procedure: behavioral_procedures}
  emergency:
    title: Emergency department visit
    source: Part II, Emergency Department
    any_of:
      - label: Outpatient bill with an emergency revenue code
        claim_types: [institutional]
        bill_type: emergency_facility
        revenue: emergency_facility
      - label: Surgery or emergency service in an emergency room
        claim_types: [professional, dental]
        hcpcs: emergency_professional
        place_of_service: emergency_professional
  dental:
    title: Dental visit
    source: Part II, Dental
    any_of:
      - {label: Dental service, hcpcs: dental}
      - {label: Health center dental visit, hcpcs: clinic_visit, modifier: dental_modifier}
      - {label: Dental procedure, procedure: dental}
  vision:
    title: Vision visit
    source: Part II, Vision
    any_of:
      - {label: Vision service, hcpcs: vision}
      - {label: Health center vision visit, hcpcs: clinic_visit, modifier: vision_modifier}
      - {label: Eye examination diagnosis, diagnosis: vision}
      - {label: Eye procedure, procedure: vision}
  primary_specialist:
    title: Primary or specialist care visit
    source: Part II, Primary & Specialist Care
    any_of:
      - {label: Evaluation or preventive service, hcpcs: primary_specialist}
      - {label: Health center medical visit, hcpcs: clinic_visit, modifier: medical_modifier}
      - {label: Examination diagnosis, diagnosis: primary_specialist}
  pharmacy:
    title: Prescription
    source: Part II, Pharmacy
    any_of:
      - {label: Pharmacy claim, claim_types: [pharmacy]}
  dme:
    title: Durable medical equipment
    source: Part II, Durable Medical Equipment
    any_of:
      - {label: Equipment or supply, hcpcs: dme}
  deliveries:
    title: Delivery
    source: Part II, Deliveries
    assumption: >-
      The footnote counts ICD-10 procedure codes only. For services before ICD-10 began, the ICD-9
      procedure codes stand in.
    any_of:
      - {label: Delivery procedure, procedure: delivery_procedures_icd10}
      - label: Delivery procedure (ICD-9)
        procedure: delivery_procedures_icd9
        served_before: 2015-10-01
