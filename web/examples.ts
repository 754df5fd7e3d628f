/** By their titles. The page opens with the first. */
export const EXAMPLES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "SEIR epidemic": `# Prevalence and population size are measured.
S' = -b*S*I/N
E' = b*S*I/N - nu*E
I' = nu*E - a*I
y1 = I
y2 = N
`,
    "An oral dose": `# A known dose, of which the share F is absorbed.
known: D
gut' = -ka*gut
body' = ka*gut - CL/V*body
y = body/V
D = 100; F = 0.8; ka = 1.2; CL = 6; V = 30

experiment oral:
  gut(0) = F*D
  body(0) = 0
`,
    "Oral and intravenous doses": `# Together, these determine every parameter.
known: D
gut' = -ka*gut
body' = ka*gut - CL/V*body
y = body/V
D = 100; F = 0.8; ka = 1.2; CL = 6; V = 30

experiment oral:
  gut(0) = F*D
  body(0) = 0
  at 12: gut = gut + F*D

experiment intravenous:
  gut(0) = 0
  body(0) = D
`,
    "A step from rest": `# Cells at rest, then a drug that speeds up a loss.
inputs: u
x' = s - d*x - k*u*x
y = c*x

experiment step:
  rest: u = 0
  u = 1
  x(0) = 1
`,
    "Viral dynamics": `# Target cells, infected cells and free virus.
T' = s - d*T - beta*T*V
I' = beta*T*V - delta*I
V' = p*I - c*V
y = V
`,
    "An enzyme, as reactions": `# Mass action, as Catalyst writes it.
(kon, koff), E + S <--> C
kcat, C --> E + P
y = c*P
`,
  }),
);
