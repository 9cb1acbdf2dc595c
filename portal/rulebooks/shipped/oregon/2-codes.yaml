code_sets:
  procedures_on_a_tooth:
    title: Dental procedures that are done on one tooth
    source: Exhibit D, I.D.2.d
    assumption: >-
      The contract does not say which procedures have a tooth. These are sealants, restorations,
      endodontics, fixed bridge units and extractions.
    codes:
      hcpcs: [D1351-D1354, D2140-D2983, D3110-D3450, D6205-D6794, D7111-D7251]
  procedures_on_a_surface:
    title: Dental procedures that are done on a tooth's surface
    source: Exhibit D, I.D.2.e
    assumption: >-
      The contract does not say which procedures have a surface. These are fillings, inlays and
      onlays.
    codes:
      hcpcs: [D2140-D2161, D2330-D2335, D2391-D2394, D2410-D2664]
