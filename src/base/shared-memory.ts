/** A page has to be isolated by its server's headers for this. */
export const CAN_SHARE_MEMORY: boolean = typeof SharedArrayBuffer === 'function';

/** Zeroed memory that worker threads see without a copy, where the platform allows that. */
export const sharedMemory = (bytes: number): ArrayBufferLike =>
  CAN_SHARE_MEMORY ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
