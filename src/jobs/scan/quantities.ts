/** The columns of a fan that a scan keeps. */
export const SCAN_QUANTITIES = ['groundRangeKm', 'groupPathKm', 'apexKm', 'fate'] as const;
export type ScanQuantity = (typeof SCAN_QUANTITIES)[number];
