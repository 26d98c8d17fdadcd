/** What the promise gives, or nothing if it fails or takes longer than this. */
export function within<T>(milliseconds: number, promise: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, undefined);
    void promise.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer));
  });
}
