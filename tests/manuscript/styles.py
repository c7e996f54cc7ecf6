"""Systems as different authors type them: the LaTeX, the equations meant, and the parameters."""

STYLES = {
    "align": (
        r"""\begin{align} \frac{dS}{dt} &= \Lambda - \beta SI - \mu S, \label{a}\\
        \frac{dI}{dt} &= \beta SI - (\gamma+\mu) I. \nonumber \end{align}""",
        "S' = Lambda - beta*S*I - mu*S; I' = beta*S*I - (gamma + mu)*I",
    ),
    "eqnarray, broken over lines": (
        r"""\begin{eqnarray} \dot x &=& rx\left(1-\frac{x}{K}\right. \nonumber\\
        && \left. - \frac{y}{a+x}\right) \nonumber \\ & & {} - hx,\\ \dot y &=& y(cx-d) \end{eqnarray}""",
        "x' = r*x*(1 - x/K - y/(a + x)) - h*x; y' = y*(c*x - d)",
    ),
    "cases, with initial conditions": (
        r"""\begin{equation}\begin{cases} u'(t) = a(1-p)u(t) - u(t)v(t), & t>0,\\
        v'(t) = u^2(t)v(t) - v(t), & t>0, \\ u(0)=u_0>0,\quad v(0)=v_0. \end{cases}\end{equation}""",
        "u' = a*(1 - p)*u - u*v; v' = u^2*v - v",
    ),
    "array in a brace": (
        r"""$$\left\{\begin{array}{rcl} \displaystyle{\dfrac{{\rm d}N}{{\rm d}T}} & = & N\Big[1-\dfrac NK\Big]
        -\dfrac{qNP}{N+a} \\[3mm] \dfrac{{\rm d}P}{{\rm d}T} &=& sP\bigg(1-\dfrac{P}{nN}\bigg)
        \end{array}\right. \eqno(1.1)$$""",
        "N' = N*(1 - N/K) - q*N*P/(N + a); P' = s*P*(1 - P/(n*N))",
    ),
    "subequations of single equations": (
        r"""\begin{subequations} \begin{equation} \dot{x}_1 = \sigma(x_2-x_1), \end{equation}
        \begin{equation} \dot{x_2} = x_1(\rho - x_3) - x_2, \end{equation}

        \begin{equation} \dot x_{3} = x_1x_2 - \tfrac83 x_3 . \end{equation} \end{subequations}""",
        "x_1' = sigma*(x_2 - x_1); x_2' = x_1*(rho - x_3) - x_2; x_3' = x_1*x_2 - 8*x_3/3",
    ),
    "one line": (
        r"\[ x^\prime = y, \qquad y^{\prime} = -x + \varepsilon(1-x^2)y \]",
        "x' = y; y' = -x + epsilon*(1 - x^2)*y",
    ),
    "two columns": (
        r"\begin{align*} \dot a &= -k_1ab & \dot b &= k_{-1}c - b\\ \dot c &= \frac12 a\cdot b \end{align*}",
        "a' = -k_1*a*b; b' = k_minus_1*c - b; c' = a*b/2",
    ),
    "macros for environments": (
        r"""\def\be{\begin{equation}} \def\ee{\end{equation}} \def\a{\alpha} \let\b=\beta
        \def\D#1{{d#1 \over dt}} \newcommand\hill[2][2]{\frac{#2^{#1}}{1+#2^{#1}}}
        \be \begin{split} \D x &= \a\hill{y} - x \\ \D{y} &= \b\hill[3]{x} - y \end{split} \ee""",
        "x' = alpha*y^2/(1 + y^2) - x; y' = beta*x^3/(1 + x^3) - y",
    ),
    "operators and delimiters": (
        r"""\DeclareMathOperator{\ex}{exp} \DeclarePairedDelimiter{\br}{(}{)} \newcommand{\dd}{\mathrm{d}}
        \begin{gather} \frac{\dd x}{\dd t} = x\ex\br*{-y} - x \\
        \frac{\dd}{\dd t} y = \ln x - |y|\end{gather}""",
        "x' = x*exp(-y) - x; y' = log(x) - abs(y)",
    ),
    "exponentials, and e as a rate": (
        r"""\begin{equation}\left\{\begin{aligned} \frac{\mathrm{d}x}{\mathrm{d}t} &= x -
        (1-\mathrm{e}^{-ax})y\\
        \frac{\mathrm{d}y}{\mathrm{d}t} &= exy - dy \end{aligned}\right.\end{equation}""",
        "x' = x - (1 - exp(-a*x))*y; y' = e*x*y - d*y",
    ),
    "slow and fast": (
        r"""\begin{align} \epsilon\frac{dv}{d\tau} &= v - \frac{v^3}{3} - w \\
        \frac1w\frac{dw}{d\tau} &= v+a\end{align}""",
        "v' = (v - v^3/3 - w)/epsilon; w' = w*(v + a)",
    ),
    "named right sides": (
        r"""\begin{eqnarray*} dx/dt &=& x f(x,y) = x(1-x-ay) \equiv F_1, \\
        dy/dt &=& x =: g_{2}(x,y) \end{eqnarray*}""",
        "x' = x*(1 - x - a*y); y' = x",
    ),
    "force of infection": (
        r"""\begin{align} S_h' &= \pi - \lambda_h S_h - \mu_{\text{nat}} S_h\\ I_h' &= \lambda_h S_h - k_1I_h
        \end{align} where $\lambda_h = \frac{\beta_{hv} I_h}{N}$, $k_1 = \mu_{\rm nat}+\delta$ and
        $N(t)=S_h+I_h$.""",
        "S_h' = pi - beta_hv*I_h*S_h/(S_h + I_h) - mu_nat*S_h;"
        "I_h' = beta_hv*I_h*S_h/(S_h + I_h) - (mu_nat + delta)*I_h",
    ),
    "a functional response": (
        r"""\[ \begin{array}{l} \dot x = x(1-x) - y\,p(x), \cr \dot y = y(p(x) - m), \end{array} \]
        with $p(x) = \dfrac{x^2}{a+x^2}$.""",
        "x' = x*(1 - x) - y*x^2/(a + x^2); y' = y*(x^2/(a + x^2) - m)",
    ),
    "vectors": (
        r"""\begin{equation} \frac{d}{dt}\begin{pmatrix} x \\ y \end{pmatrix} =
        \begin{pmatrix} a - x + x^2y \\ b - x^2 y \end{pmatrix} \end{equation}""",
        "x' = a - x + x^2*y; y' = b - x^2*y",
    ),
    "captions and braces": (
        r"""\begin{alignat}{2} \text{Prey} &\quad& \dot{H} &= \underbrace{rH}_{\text{growth}} - aHP \\
        \text{Predator:} && \dot{P} &= \{bH - m\}\times P \quad (\text{per day}) \end{alignat}""",
        "H' = r*H - a*H*P; P' = (b*H - m)*P",
    ),
    "accents and Unicode": (
        r"""\begin{align} \dot{\tilde u} &= \bar{α}\tilde u − β^*\tilde{u}\hat v \\
        \dot{\hat v} &= \sqrt{\tilde u}-\hat v^{3/2}\end{align}""",
        "u_tilde' = alpha_bar*u_tilde - beta_star*u_tilde*v_hat; v_hat' = sqrt(u_tilde) - v_hat^(3/2)",
    ),
    "both kinds of phi": (
        r"""\begin{align} \dot\theta &= \phi - \sin\theta \\
        \dot\omega &= \varphi\cos^2\theta - \omega\end{align}""",
        "theta' = phi - sin(theta); omega' = varphi*cos(theta)^2 - omega",
    ),
    "one equation": (
        r"\begin{multline} \frac{dN}{dt} = rN\left(1-\frac NK\right) + \\ + 2.5\cdot10^{-2} N \end{multline}",
        "N' = r*N*(1 - N/K) + N/40",
    ),
    "Caputo": (
        r"""\begin{equation}\begin{aligned} {}^{C}_{0}D_t^{\alpha} x(t) &= x(t)(1-D(t)),\\
        D_{0^+}^\alpha D(t) &= D(t)(x(t)-c) \quad (t>0) \end{aligned}\end{equation}""",
        "x' = x*(1 - D); D' = D*(x - c)",
    ),
    "reaction and diffusion": (
        r"""\begin{equation}\begin{cases} u_t = d_1\Delta u + a - u + u^2v, & x\in\Omega,\\
        \frac{\partial v}{\partial t} - d_2 \frac{\partial^2 v}{\partial x^2} = b - u^2v, & x\in\Omega
        \end{cases}\end{equation}""",
        "u' = a - u + u^2*v; v' = b - u^2*v",
    ),
    "a map with indices": (
        r"""\begin{align} x_{n+1} &= x_n e^{r(1-x_n)-ay_n},\\
        y_{n+1} &= x_n\left(1-e^{-ay_n}\right) + y_n^2\end{align}""",
        "next(x) = x*exp(r*(1 - x) - a*y); next(y) = x*(1 - exp(-a*y)) + y^2",
    ),
    "a map with arguments": (
        r"\begin{eqnarray} N_1(t+1) &=& rN_1(t)(1-N_2(t)) \\ N_2(t+1) &=& cN_1(t)\end{eqnarray}",
        "next(N_1) = r*N_1*(1 - N_2); next(N_2) = c*N_1",
    ),
    "a map with an arrow": (
        r"\[ \begin{pmatrix} x\\ y\end{pmatrix} \mapsto \begin{pmatrix} 1-ax^2+y\\ bx\end{pmatrix} \]",
        "next(x) = 1 - a*x^2 + y; next(y) = b*x",
    ),
    "a delay": (
        r"""\begin{align} \dot x(t) &= s - x(t)y(t) \\
        \dot y(t) &= e^{-m\tau}x(t-\tau)y(t-\tau) - ay(t) \end{align}""",
        "x' = s - x*y; y' = exp(-m*tau)*delayed(x, tau)*delayed(y, tau) - a*y",
    ),
    "the physics package": (
        r"""\begin{IEEEeqnarray}{rCl} \dv{C}{t} & = & D(C_0 - C) - Cx \\
        \dv{x}{t} &=& x(C - D)\end{IEEEeqnarray}""",
        "C' = D*(C_0 - C) - C*x; x' = x*(C - D)",
    ),
}
