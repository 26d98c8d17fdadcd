// The bundler, and the test runner, load C++ files as text.

declare module '*.h' {
  const text: string;
  export default text;
}

declare module '*.cc' {
  const text: string;
  export default text;
}
