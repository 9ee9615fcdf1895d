"""Why a name cannot be ported."""

_TOOLBOXES = {
    "Symbolic Math Toolbox": (
        "syms sym solve vpasolve dsolve subs simplify int jacobian hessian matlabFunction vpa pretty limit taylor "
        "laplace ilaplace expand collect symvar symsum assume latex sym2poly poly2sym coeffs"
    ),
    "Control System Toolbox": (
        "tf ss zpk step impulse lsim initial bode nyquist rlocus margin feedback series c2d d2c pole zero pid "
        "pidtune stepinfo ssdata tfdata kalman minreal dcgain"
    ),
    "Statistics and Machine Learning Toolbox": (
        "fitlm fitglm fitnlm fitcsvm fitctree fitrgp fitdist nlinfit nlparci kmeans pca pdist "
        "mvnpdf poissrnd binornd lognrnd randsample datasample lhsdesign boxplot gscatter ttest "
        "anova1 ksdensity cvpartition predict lasso ridge skewness kurtosis bayesopt"
    ),
    "Optimization Toolbox's problem-based interface": (
        "optimproblem optimvar optimexpr optimconstr eqnproblem fcn2optimexpr prob2struct showproblem"
    ),
    "Optimization Toolbox, which matoptim does not have in full": "coneprog secondordercone checkGradients mpsread",
    "Global Optimization Toolbox, which matoptim does not have in full": "surrogateopt paretosearch",
    "Curve Fitting Toolbox": "fit fittype fitoptions smooth cftool csaps",
    "Signal Processing Toolbox": ("butter filtfilt freqz findpeaks xcorr hamming hann pwelch fir1 square sawtooth"),
    "Image Processing Toolbox": "imshow imresize imfilter im2double rgb2gray imnoise edge",
    "Deep Learning Toolbox": "feedforwardnet train trainNetwork dlarray patternnet fitnet",
    "Parallel Computing Toolbox": "parpool gcp gpuArray parfeval spmd",
    "Simulink": "sim simset set_param get_param open_system load_system",
    "CVX, YALMIP or CasADi": "cvx_begin cvx_end sdpvar sdpsettings optimize binvar casadi",
}
_HOMES = {name: toolbox for toolbox, names in _TOOLBOXES.items() for name in names.split()}
_ACTING_OUTSIDE = (
    "system",
    "unix",
    "dos",
    "delete",
    "rmdir",
    "movefile",
    "copyfile",
    "cd",
    "web",
    "webread",
    "websave",
    "urlread",
    "winopen",
    "setenv",
    "perl",
    "python",
    "pyrun",
    "mex",
)
_EVALUATING = "eval", "evalc", "evalin", "assignin", "inputname", "who", "whos", "keyboard"


def why_missing(name: str) -> str:
    if name in _HOMES:
        return f"'{name}' belongs to the {_HOMES[name]}, and is not supported".replace("the CVX", "CVX").replace(
            "the Simulink", "Simulink"
        )
    if name in _ACTING_OUTSIDE:
        return f"'{name}' acts on the system outside the script, and is never ported"
    if name in _EVALUATING:
        return f"'{name}' needs MATLAB's interpreter or workspace while the script runs, and is not supported"
    return f"'{name}' is no variable here, no .m file beside the script, and no supported built-in"
